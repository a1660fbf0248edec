# The plots of an analysis' relations.

# A network stays legible up to so many pairs, and so many variables of each table.
network_limits <- c(pairs = 70L, variables = 28L)

# The leading variables that a plot of loadings shows, of each table.
loadings_shown <- 12L

check_relation <- function(fit, relation) {
  check_has_relations(fit)
  if (check_count(relation, "relation") > nrow(fit$relations)) {
    reject("relation", paste("a number from 1 to", nrow(fit$relations)), relation)
  }
  as.integer(relation)
}

# The `scores` of all relations to plot, and their `label`.
relation_scores <- function(fit) {
  if (!is.null(fit$model$held_out)) {
    return(list(scores = fit$model$held_out, label = "Held-out score"))
  }
  inform(
    "An earlier release made this result, so the plot shows fitted scores, which agree too well. ",
    "Run scca() again for held-out ones."
  )
  list(scores = lapply(fit$model$relations, `[[`, "scores"), label = "Fitted score")
}

# "Relation 2", and a caution unless it counts.
relation_title <- function(fit, relation) {
  row <- fit$relations[relation, ]
  paste0("Relation ", relation, if (!is.na(row$curve_of)) {
    paste0(" (a curve of relation ", row$curve_of, ")")
  } else if (!relation %in% counted_relations(fit)) {
    " (not significant)"
  })
}

# Each correlation of a `frame` of relations, with a line from its lower end to `high`. It is
# filled where it is `marked`.
draw_correlations <- function(frame, high, marked, labels, ...) {
  places <- seq_len(nrow(frame))
  colours <- ifelse(marked, plot_colours[["blue"]], "grey45")
  drawn <- draw(graphics::plot, c(labels, list(
    x = places, y = frame$correlation, xlim = range(places) + c(-0.5, 0.5), xaxt = "n",
    ylim = c(min(0, frame$correlation, frame$conf.low, na.rm = TRUE), 1.12), yaxt = "n",
    xlab = "Relation", pch = ifelse(marked, 19, 1), col = colours, cex = 1.4
  )), ...)
  graphics::axis(1L, places, frame$relation)
  graphics::axis(2L, Filter(function(tick) tick <= 1, graphics::axTicks(2L)), las = 1)
  graphics::abline(h = 0, col = "grey70")
  graphics::segments(places, frame$conf.low, places, high, col = drawn$col, lwd = 2)
}

plot_relations <- function(fit, ...) {
  check_has_relations(fit)
  frame <- fit$relations
  counted <- frame$relation %in% counted_relations(fit)
  passed <- counted | !is.na(frame$curve_of)
  draw_correlations(
    frame, ifelse(passed, frame$correlation, NA), counted,
    list(ylab = "Correlation in held-out subjects", main = counted(sum(counted), "relation")), ...
  )
  curves <- ifelse(is.na(frame$curve_of), "", paste("curve of", frame$curve_of))
  graphics::text(frame$relation, frame$correlation, curves, pos = 3L, offset = 0.8, cex = 0.8)
  lower_end <- paste0("counted, with its ", format(100 * fit$settings$conf_level), "% lower limit")
  graphics::legend(
    "top", c(lower_end, "not counted"),
    pch = c(19, 1), lty = c(1, NA), col = c(plot_colours[["blue"]], "grey45"), bty = "n",
    horiz = TRUE, cex = 0.85
  )
  frame
}

table_colours <- function(col = NULL) {
  stats::setNames(rep_len(col %||% plot_colours[c("blue", "orange")], 2L), c("x", "y"))
}

plot_loadings <- function(fit, relation, ..., col = NULL) {
  relation <- check_relation(fit, relation)
  shown <- do.call(rbind, lapply(c("x", "y"), function(side) {
    leading <- leading_members(fit, relation, side, loadings_shown)
    if (nrow(leading) == 0L) leading <- leading_loadings(fit, relation, side, loadings_shown)
    leading[order(-leading$loading), ]
  }))
  bars <- shown[rev(seq_len(nrow(shown))), ]
  labels <- stats::ave(bars$variable, bars$block, FUN = function(names) shorten(names, 36L))
  label_fit <- fit_labels(labels, 2L)
  local_par(mar = c(4.5, label_fit$lines + 0.5, 5, 1.5))
  colours <- if (length(col) > 2L) rep_len(col, nrow(bars)) else table_colours(col)[bars$block]
  fills <- replace(colours, !are_members(bars, fit), NA)
  draw(graphics::barplot, list(
    height = bars$loading, names.arg = labels, horiz = TRUE, las = 1, xlim = c(-1, 1),
    col = fills, border = colours, cex.names = label_fit$cex,
    space = ifelse(duplicated(bars$block), 0.2, 1), xlab = "Correlation with the table's score",
    main = relation_title(fit, relation)
  ), ...)
  graphics::abline(v = 0, col = "grey45")
  first <- match(c("x", "y"), bars$block)
  graphics::legend(
    "bottom", member_captions(fit, relation, table(bars$block)),
    fill = fills[first], border = colours[first], bty = "n", inset = 0.98, xpd = NA, cex = 0.85
  )
  plain_frame(shown)
}

# "genes: 12 of 40 members", where so many of each table are `drawn`.
member_captions <- function(fit, relation, drawn) {
  unlist(Map(function(label, side) {
    count <- member_count(fit, relation, side)
    if (is.null(count)) {
      label
    } else if (count == 0L) {
      paste0(label, ": no members; these may be chance")
    } else {
      part <- if (drawn[[side]] < count) paste(drawn[[side]], "of ")
      paste0(label, ": ", part, counted(count, "member"))
    }
  }, table_labels(fit), c("x", "y")))
}

# The strongest significant pairs, for as long as their variables fit.
network_pairs <- function(fit, relation) {
  pairs <- fit$pairs[fit$pairs$q.value <= fit$settings$fdr, ]
  if (!is.null(relation)) pairs <- pairs[pairs$relation %in% check_relation(fit, relation), ]
  nodes <- function(side) cumsum(!duplicated(node_keys(pairs, side)))
  fits <- pmax(nodes("x"), nodes("y")) <= network_limits[["variables"]]
  list(
    shown = plain_frame(utils::head(pairs[fits, ], network_limits[["pairs"]])),
    count = if (is.null(relation)) fit$significant_pairs else nrow(pairs)
  )
}

# Names may repeat, and the indicators of a factor share a position.
node_keys <- function(pairs, side) {
  paste(pairs[[paste0("position_", side)]], pairs[[paste0("variable_", side)]])
}

# The height of both ends of each pair. Each variable moves towards its partners' mean, in
# turns, which untangles the lines.
untangled_heights <- function(pairs) {
  nodes <- lapply(c(x = "x", y = "y"), function(side) {
    combination_numbers(list(node_keys(pairs, side)))
  })
  places <- function(keys, node) {
    (rank(tapply(keys, node, mean), ties.method = "first")[node] - 0.5) / max(node)
  }
  y <- places(nodes$y, nodes$y)
  for (turn in 1:10) {
    x <- places(y, nodes$x)
    y <- places(x, nodes$y)
  }
  list(x = 1 - x, y = 1 - y)
}

plot_network <- function(fit, relation, ..., col = plot_colours[c("vermilion", "blue")]) {
  found <- network_pairs(fit, relation)
  pairs <- found$shown
  title <- paste0(
    if (nrow(pairs) < found$count) paste("The", nrow(pairs), "strongest of "),
    counted(found$count, "significant pair"),
    if (!is.null(relation)) paste(" of relation", relation)
  )
  local_par(mar = c(2.5, 0.5, 4, 0.5))
  draw(graphics::plot, list(
    x = 0:1, y = 0:1, type = "n", axes = FALSE, xaxs = "i", yaxs = "i", xlab = "", ylab = "",
    main = title
  ), ...)
  if (nrow(pairs) > 0L) draw_network(pairs, untangled_heights(pairs), table_labels(fit), col)
  pairs
}

draw_network <- function(pairs, heights, tables, colours) {
  first <- lapply(heights, Negate(duplicated))
  labels <- lapply(Map(`[`, pairs[c("variable_x", "variable_y")], first), shorten, 32L)
  widths <- vapply(labels, function(names) max(graphics::strwidth(names)), 0)
  cex <- min(1, 0.62 / sum(widths), 0.62 / graphics::strheight("M") / max(lengths(labels)))
  ends <- c(0, 1) + c(1, -1) * (cex * widths + 0.03)
  colours <- grDevices::adjustcolor(rep_len(colours, 2L), 0.65)
  sizes <- abs(pairs$correlation)
  graphics::segments(
    ends[1L], heights$x, ends[2L], heights$y,
    col = colours[1L + (pairs$correlation < 0)], lwd = 2.5 * (sizes / max(sizes))^2
  )
  for (k in 1:2) {
    places <- heights[[k]][first[[k]]]
    graphics::points(rep(ends[k], length(places)), places, pch = 19, cex = 0.7)
    graphics::text(ends[k], places, labels[[k]], pos = 2L * k, cex = cex, offset = 0.4, xpd = TRUE)
  }
  graphics::mtext(tables, at = ends, font = 2L)
  graphics::legend(
    "top", c("positive correlation", "negative correlation"),
    col = colours, lwd = 2.5, bty = "n", horiz = TRUE, inset = 1, xpd = TRUE, cex = 0.85
  )
}
