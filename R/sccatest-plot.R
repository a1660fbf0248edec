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

plot_scores <- function(fit, ..., groups = NULL) {
  scores <- lapply(stats::predict(fit), function(all) all[, 1L])
  key <- colour_key(groups)
  draw(graphics::plot, list(
    x = scores$x, y = scores$y, pch = key$pch, col = key$col,
    ylim = with_headroom(scores$y, if (is.null(groups)) 0 else 0.1 * key$rows),
    xlab = "First canonical score of x", ylab = "First canonical score of y",
    main = "Canonical scores"
  ), ...)
  if (!is.null(groups)) do.call(graphics::legend, c(list("top", bty = "n"), key$legend))
  list2DF(Filter(Negate(is.null), c(scores, list(colour = groups))))
}

plot_correlations <- function(fit, ..., xlab = "Selected in y", ylab = "Selected in x") {
  cells <- selected_correlations(fit)
  draw_heat_map(cells, fixed(cells, 2L), "Correlations", xlab, ylab, list(...))
}

plot_selection <- function(fit, ...) {
  shown <- leading_frequencies(fit$frequencies, 5L)
  shown <- shown[rev(seq_len(nrow(shown))), ]
  names <- stats::ave(shown$variable, shown$block, FUN = shorten)
  labels <- paste0(names, ifelse(shown$selected, " *", "  "))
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
  plain_frame(shown[rev(seq_len(nrow(shown))), ])
}
