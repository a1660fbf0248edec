#' Plot a test
#'
#' @param x A result of [sccatest()].
#' @param type A string:
#' \describe{
#'   \item{`"orderings"`}{The ends of each ordering's Wald interval. A tight
#'     cloud right of zero means that the order of the rows does not matter.}
#'   \item{`"correlations"`}{A heat map of the correlations between the selected
#'     variables.}
#'   \item{`"scores"`}{The first pair of canonical scores, a point for each
#'     sample. Look for a relation that rests on a few of them.}
#'   \item{`"selection"`}{How often the checkpoints selected each variable.}
#' }
#' @param ... Graphical arguments, such as `main`, `col` and `xlab`.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' fit <- sccatest(scca_example$x, scca_example$y, sx = 3)
#' plot(fit)
#' plot(fit, "correlations")
#' plot(fit, "scores", col = "grey40")
#' plot(fit, "selection")
#' @export
plot.sccatest <- function(x, type = c("orderings", "correlations", "scores", "selection"), ...) {
  plots <- list(
    orderings = plot_orderings, correlations = plot_correlations,
    scores = plot_scores, selection = plot_selection
  )
  plots[[check_choice(type, "type", names(plots))]](x, ...)
  invisible(x)
}

plot_orderings <- function(fit, ...) {
  ends <- fit$orderings
  percent <- paste0(format(100 * fit$settings$conf_level), "%")
  draw(graphics::plot, list(
    x = ends$conf.low, y = ends$conf.high, pch = 19, col = plot_colours[["blue"]],
    xlab = paste("Lower end of the", percent, "Wald interval"), ylab = "Upper end",
    main = paste("Intervals of", counted(nrow(ends), "ordering"))
  ), ...)
  graphics::abline(v = 0, lty = 2)
  graphics::points(
    fit$conf.int[1L], fit$conf.int[2L],
    pch = 3, cex = 1.6, lwd = 2,
    col = plot_colours[["vermilion"]]
  )
  graphics::legend(
    "topleft", "average",
    pch = 3, pt.lwd = 2, col = plot_colours[["vermilion"]], bty = "n"
  )
}

plot_scores <- function(fit, ...) {
  scores <- stats::predict(fit)
  draw(graphics::plot, list(
    x = scores$x[, 1L], y = scores$y[, 1L], pch = 19,
    col = grDevices::adjustcolor(plot_colours[["blue"]], 0.7),
    xlab = "First canonical score of x", ylab = "First canonical score of y",
    main = "Canonical scores"
  ), ...)
}

plot_correlations <- function(fit, ..., xlab = "Selected in y", ylab = "Selected in x") {
  # image() draws a matrix's rows from left to right, and its columns upwards.
  cells <- t(selected_correlations(fit))[, rev(seq_along(fit$selected$x)), drop = FALSE]
  labels <- lapply(dimnames(cells), shorten)
  fits <- Map(fit_labels, labels, 1:2)
  margins <- c(fits[[1L]]$lines, fits[[2L]]$lines)
  old <- graphics::par(mar = c(margins + 1.5, 3, 1))
  on.exit(graphics::par(old))
  draw(graphics::image, list(
    x = 0:nrow(cells) + 0.5, y = 0:ncol(cells) + 0.5, z = pmin(pmax(cells, -1), 1),
    zlim = c(-1, 1), col = grDevices::hcl.colors(41L, "Blue-Red 3"), axes = FALSE,
    xlab = "", ylab = "", main = "Correlations"
  ), ...)
  for (side in 1:2) {
    graphics::axis(
      side, seq_along(labels[[side]]), labels[[side]],
      las = 2, tick = FALSE, line = -0.5, cex.axis = fits[[side]]$cex, gap.axis = -1
    )
  }
  graphics::title(xlab = xlab, line = margins[1L])
  graphics::title(ylab = ylab, line = margins[2L])
  cex <- min(1, 0.85 / graphics::strwidth("-0.00"), 0.7 / graphics::strheight("0"))
  if (cex >= 0.4) {
    graphics::text(
      row(cells), col(cells), fixed(cells, 2L),
      cex = cex,
      col = ifelse(abs(cells) > 0.6, "white", "black")
    )
  }
}

plot_selection <- function(fit, ...) {
  shown <- leading_frequencies(fit$frequencies, 5L)
  shown <- shown[rev(seq_len(nrow(shown))), ]
  labels <- paste0(shorten(shown$variable), ifelse(shown$selected, " *", "  "))
  label_fit <- fit_labels(labels, 2L)
  old <- graphics::par(mar = c(5.5, label_fit$lines + 0.5, 3, 1.5))
  on.exit(graphics::par(old))
  colours <- c(x = plot_colours[["blue"]], y = plot_colours[["orange"]])
  drawn <- draw(graphics::barplot, list(
    height = shown$frequency, names.arg = labels, horiz = TRUE, las = 1, xlim = c(0, 1),
    col = colours[shown$block], border = NA, cex.names = label_fit$cex,
    xlab = "Share of checkpoints", sub = "* selected on all rows", main = "Selection frequencies"
  ), ...)
  fill <- rep_len(drawn$col, nrow(shown))[match(c("x", "y"), shown$block)]
  graphics::legend("bottomright", c("x", "y"), fill = fill, border = NA, bty = "n")
}
