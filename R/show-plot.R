# The pieces of plots.

# From the palette of Okabe and Ito, which is safe for colour-blind readers.
plot_colours <- c(
  blue = "#0072B2", vermilion = "#D55E00", green = "#009E73", orange = "#E69F00",
  purple = "#CC79A7", sky = "#56B4E9", black = "#000000"
)

# Calls a graphics function with the defaults that the user's arguments leave.
# Returns the arguments, so that a legend can follow them.
draw <- function(fun, defaults, ...) {
  given <- match.call(expand.dots = FALSE)$...
  # These are drawn when the plot evaluates them, so they are passed on as they came.
  waits <- (names(given) %||% character(length(given))) %in% c("panel.first", "panel.last")
  frame <- environment()
  given[] <- lapply(seq_along(given), function(k) {
    dot <- as.name(paste0("..", k))
    if (waits[k]) call("eval", enquote(dot), frame) else as_argument(eval(dot, frame))
  })
  arguments <- c(defaults[!names(defaults) %in% setdiff(names(given), "")], given)
  do.call(fun, arguments)
  invisible(arguments)
}

# do.call() would evaluate a label in plotmath, such as quote(rho[1]).
as_argument <- function(value) if (is.call(value) || is.name(value)) as.expression(value) else value

# Sets graphical parameters until the calling function ends. A new layout resets the sizes of text
# and margins, so those are restored after it.
local_par <- function(..., frame = parent.frame()) {
  layout <- if ("mfrow" %in% ...names()) c("mfrow", "cex", "mex")
  old <- graphics::par(no.readonly = TRUE)[union(layout, ...names())]
  restore <- as.call(list(graphics::par, old))
  do.call(on.exit, list(restore, add = TRUE, after = FALSE), envir = frame)
  graphics::par(...)
}

# The size at which names fit beside a plot, and the margin they then need, in
# lines. `side` is 1 for the bottom and 2 for the left.
fit_labels <- function(labels, side) {
  figure <- graphics::par("fin")[c(2L, 1L)]
  widest <- max(graphics::strwidth(labels, "inches"))
  line <- graphics::par("csi")
  cex <- min(1, 0.4 * figure[side] / widest, 0.55 * figure[3L - side] / line / length(labels))
  list(cex = cex, lines = cex * widest / line + 1.2)
}

# Limits that leave the top of a plot free for a legend.
with_headroom <- function(values, share = 0.25) {
  limits <- range(values)
  limits + c(0, share * diff(limits))
}

whole_breaks <- function(values) {
  breaks <- pretty(values)
  breaks[breaks == round(breaks)]
}

# A matrix of correlations as it is printed, with a mark in each cell. `given` has
# the user's arguments for image().
draw_heat_map <- function(cells, marks, title, xlab, ylab, given, limit = 1, key = FALSE) {
  # image() draws a matrix's rows from left to right, and its columns upwards.
  turn <- function(values) t(values)[, rev(seq_len(nrow(values))), drop = FALSE]
  marks <- turn(matrix(marks, nrow(cells)))
  cells <- turn(cells)
  labels <- lapply(dimnames(cells), shorten)
  fits <- Map(fit_labels, labels, 1:2)
  margins <- c(fits[[1L]]$lines, fits[[2L]]$lines)
  local_par(mar = c(margins + 1.5, 3, if (key) 4 else 1))
  drawn <- do.call(draw, quote = TRUE, c(list(graphics::image, list(
    x = 0:nrow(cells) + 0.5, y = 0:ncol(cells) + 0.5, z = pmin(pmax(cells, -limit), limit),
    zlim = c(-limit, limit), col = grDevices::hcl.colors(41L, "Blue-Red 3"), axes = FALSE,
    xlab = "", ylab = "", main = title
  )), given))
  for (side in 1:2) {
    graphics::axis(
      side, seq_along(labels[[side]]), labels[[side]],
      las = 2, tick = FALSE, line = -0.5, cex.axis = fits[[side]]$cex, gap.axis = -1
    )
  }
  graphics::title(xlab = xlab, line = margins[1L])
  graphics::title(ylab = ylab, line = margins[2L])
  ink <- ifelse(abs(cells) > 0.6 * limit, "white", "black")
  if (is.logical(marks)) {
    graphics::points(row(cells)[marks], col(cells)[marks], pch = 20, cex = 0.5, col = ink[marks])
  } else {
    cex <- min(1, 0.85 / graphics::strwidth("-0.00"), 0.7 / graphics::strheight("0"))
    if (cex >= 0.4) graphics::text(row(cells), col(cells), marks, cex = cex, col = ink)
  }
  if (key) draw_colour_bar(drawn$col, drawn$zlim)
}

# In the right margin.
draw_colour_bar <- function(colours, limits) {
  box <- graphics::par("usr")
  line <- graphics::xinch(graphics::par("csi"))
  heights <- seq(box[3L], box[4L], length.out = length(colours) + 1L)
  graphics::rect(
    box[2L] + 0.5 * line, heights[-length(heights)], box[2L] + 1.3 * line, heights[-1L],
    col = colours, border = NA, xpd = TRUE
  )
  graphics::text(
    box[2L] + 1.5 * line, c(box[3L], mean(box[3:4]), box[4L]),
    format(c(limits[1L], mean(limits), limits[2L]), drop0trailing = TRUE, trim = TRUE),
    adj = 0, cex = 0.8, xpd = TRUE
  )
}

# Each point's colour and symbol, and the arguments and the rows of their legend.
# Many distinct numbers get a gradient, and anything else a colour for each group.
colour_key <- function(groups, most = 16L) {
  if (is.null(groups)) {
    return(list(pch = 19, col = grDevices::adjustcolor(plot_colours[["blue"]], 0.7)))
  }
  if (is.numeric(groups) && length(unique(groups)) > length(plot_colours)) {
    groups <- cut(groups, unique(stats::quantile(groups, 0:5 / 5, na.rm = TRUE)),
      include.lowest = TRUE, dig.lab = 4L
    )
    colours <- grDevices::hcl.colors(nlevels(groups) + 1L, "viridis")[seq_len(nlevels(groups))]
  } else {
    groups <- factor(groups)
    colours <- rep_len(plot_colours, nlevels(groups))
  }
  symbols <- c(19, 17, 15, 1, 2, 0)[(seq_along(colours) - 1L) %/% length(plot_colours) %% 6L + 1L]
  shown <- utils::head(seq_along(colours), 24L)
  labels <- shorten(levels(groups), most)[shown]
  columns <- min(length(shown), 60L %/% (max(nchar(labels)) + 4L))
  list(
    pch = replace(symbols[groups], is.na(groups), 4),
    col = replace(colours[groups], is.na(groups), "grey50"),
    rows = ceiling(length(shown) / columns),
    legend = list(
      legend = labels, col = colours[shown], pch = symbols[shown], ncol = columns, cex = 0.85
    )
  )
}

# A histogram of resampled statistics, with a line at the observed one.
draw_null_histogram <- function(null, observed, labels, ...) {
  draw(graphics::hist, c(labels, list(
    x = null, breaks = pretty(c(null, observed), 40L),
    xlim = grDevices::extendrange(c(null, observed), f = 0.08),
    col = plot_colours[["sky"]], border = "white", las = 1
  )), ...)
  graphics::abline(v = observed, col = plot_colours[["vermilion"]], lwd = 2)
  graphics::mtext("observed", at = observed, col = plot_colours[["vermilion"]], cex = 0.8)
}

canonical_scores <- function(fit) {
  list(
    scores = lapply(stats::predict(fit), function(all) all[, 1L]),
    label = "First canonical score", title = "Canonical scores"
  )
}

plot_scores <- function(fit, ..., groups = NULL, shown = canonical_scores(fit)) {
  scores <- shown$scores
  key <- colour_key(groups)
  draw(graphics::plot, list(
    x = scores$x, y = scores$y, pch = key$pch, col = key$col,
    ylim = with_headroom(scores$y, if (is.null(groups)) 0 else 0.1 * key$rows),
    xlab = paste(shown$label, "of x"), ylab = paste(shown$label, "of y"), main = shown$title
  ), ...)
  if (!is.null(groups)) do.call(graphics::legend, c(list("top", bty = "n"), key$legend))
  list2DF(Filter(Negate(is.null), c(scores, list(colour = groups))))
}

plot_selection <- function(fit, ...) {
  shown <- leading_frequencies(fit$frequencies, 5L)
  shown <- shown[rev(seq_len(nrow(shown))), ]
  names <- stats::ave(shown$variable, shown$block, FUN = shorten)
  labels <- paste0(names, ifelse(shown$selected, " *", "  "))
  label_fit <- fit_labels(labels, 2L)
  local_par(mar = c(5.5, label_fit$lines + 0.5, 3, 1.5))
  colours <- c(x = plot_colours[["blue"]], y = plot_colours[["orange"]])
  drawn <- draw(graphics::barplot, list(
    height = shown$frequency, names.arg = labels, horiz = TRUE, las = 1, xlim = c(0, 1),
    col = colours[shown$block], border = NA, cex.names = label_fit$cex,
    xlab = "Share of checkpoints", sub = "* selected in all samples", main = "Selection frequencies"
  ), ...)
  fill <- rep_len(drawn$col, nrow(shown))[match(c("x", "y"), shown$block)]
  graphics::legend("bottomright", c("x", "y"), fill = fill, border = NA, bty = "n")
  plain_frame(shown[rev(seq_len(nrow(shown))), ])
}
