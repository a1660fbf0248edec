# The map: two relations against each other, with their samples and their leading members.

# Of each table and each relation. More names would not fit beside the map.
members_on_map <- 4L

plot_map <- function(fit, relation, groups, ...) {
  relation <- check_two_relations(fit, relation)
  found <- relation_scores(fit)
  places <- unit_length(found$scores$x[, relation] + found$scores$y[, relation])
  places <- places * sqrt(nrow(places) - 1)
  labels <- paste0("relation_", relation)
  members <- map_members(fit, relation)
  names <- shorten(members$variable, 22L)
  key <- colour_key(groups)
  if (is.null(groups)) key$col <- "grey70"
  inches <- max(graphics::strwidth(names, "inches"), 0)
  width <- graphics::par("fin")[1L]
  cex <- min(0.8, 0.22 * width / inches)
  # The names stand inside the frame, on both sides of the samples.
  reach <- max(abs(places), equal_traces)
  widened <- reach / max(1 - 2.1 * cex * inches / (width - 7 * graphics::par("csi")), 0.3)
  local_par(mar = c(4.5, 4, 5, 3))
  titles <- vapply(relation, relation_title, "", fit = fit)
  draw(graphics::plot, list(
    x = places[, 1L], y = places[, 2L], pch = key$pch, col = key$col, cex = 0.7, las = 1,
    xlim = c(-1, 1) * widened, xlab = titles[1L], ylab = titles[2L],
    ylim = with_headroom(c(-1, 1) * reach, 0.08 * (1 + (key$rows %||% 0))),
    main = paste0(found$label, "s, and ", if (nrow(members) > 0L) "leading" else "no", " members")
  ), ...)
  graphics::abline(h = 0, v = 0, col = "grey85")
  if (!is.null(groups)) do.call(graphics::legend, c(list("top", bty = "n"), key$legend))
  if (nrow(members) > 0L) draw_members(members, names, reach, cex, table_labels(fit))
  samples <- data.frame(`dimnames<-`(places, list(NULL, labels)))
  samples$sample <- rownames(found$scores$x)
  samples$colour <- groups
  list(samples = samples, variables = members)
}

check_two_relations <- function(fit, relation) {
  check_has_relations(fit)
  if (nrow(fit$relations) < 2L) {
    abort("A map needs two relations, and this result has one.", "Plot its \"scores\" instead.")
  }
  if (length(relation) != 2L || anyDuplicated(relation) > 0L) {
    reject("relation", "two different numbers for a map, such as 1:2", relation)
  }
  vapply(relation, check_relation, 0L, fit = fit)
}

# The leading members of either relation, with their cross-loadings on both.
map_members <- function(fit, relation) {
  key <- function(rows) paste(rows$block, rows$position, rows$variable)
  members <- do.call(rbind, Map(function(k, side) {
    leading_members(fit, k, side, members_on_map)
  }, rep(relation, 2L), rep(c("x", "y"), each = 2L)))
  members <- members[!duplicated(key(members)), c("block", "variable", "position")]
  for (k in relation) {
    own <- fit$loadings[fit$loadings$relation == k, ]
    found <- (own$cross_loading %||% own$loading)[match(key(members), key(own))]
    members[[paste0("relation_", k)]] <- found
  }
  plain_frame(members[stats::complete.cases(members), ])
}

# A line from the origin to each member, and a faint one on to its name.
draw_members <- function(members, names, reach, cex, tables) {
  tips <- as.matrix(members[4:5])
  scale <- 0.9 * reach / max(abs(tips), equal_traces)
  ticks <- pretty(c(-1, 1) * reach / scale, 4L)
  for (side in 3:4) graphics::axis(side, ticks * scale, ticks, cex.axis = 0.7, las = 1, padj = 0.5)
  tips <- tips * scale
  inks <- c(x = "grey15", y = plot_colours[["purple"]])
  colours <- inks[members$block]
  graphics::segments(0, 0, tips[, 1L], tips[, 2L], col = colours, lwd = 1.3)
  graphics::points(tips, pch = 18, col = colours)
  gap <- 1.7 * graphics::strheight("M", cex = cex)
  for (own in split(seq_along(names), tips[, 1L] > 0)) {
    side <- if (tips[own[1L], 1L] > 0) 1 else -1
    heights <- spread_apart(tips[own, 2L], gap)
    graphics::segments(tips[own, 1L], tips[own, 2L], side * reach, heights, col = "grey60", lty = 3)
    graphics::text(
      side * reach, heights, names[own],
      pos = 3L + side, offset = 0.15, col = colours[own], cex = cex, xpd = NA
    )
  }
  graphics::legend("bottomleft", tables, col = inks, lwd = 1.3, bty = "n", cex = 0.85)
}

# The places nearest to these that keep their order, and a `gap` between neighbours.
spread_apart <- function(places, gap) {
  ranks <- rank(places, ties.method = "first")
  (stats::isoreg(sort(places) - gap * seq_along(places))$yf + gap * seq_along(places))[ranks]
}
