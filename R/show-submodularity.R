#' Print and plot a check for diminishing returns
#'
#' The plot is a histogram of the differences in gain. Where a difference is negative, a pair
#' added more to the larger set than to its subset.
#'
#' @param x A result of [scca_submodularity()].
#' @param digits A whole number: how many digits to show.
#' @param ... Graphical arguments for [hist()], such as `main`, `col` and `breaks`.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' plot(scca_submodularity(scca_example$x, scca_example$y, size = 10))
#' @export
plot.scca_submodularity <- function(x, ...) {
  draw(graphics::hist, list(
    x = x$differences, breaks = 20, xlim = range(0, pretty(x$differences, 20)),
    col = plot_colours[["sky"]], border = "white", las = 1,
    xlab = "Gain for the subset minus gain for the set", ylab = "Pairs",
    main = paste("Sets of", x$settings$nested, "and", x$settings$size)
  ), ...)
  graphics::abline(v = 0, lty = 2)
  invisible(x)
}

#' @rdname plot.scca_submodularity
#' @export
print.scca_submodularity <- function(x, digits = 3, ...) {
  print_title("Diminishing returns of the root-Pillai trace")
  print_data(x$data.name, x$data)
  print_text(paste0(
    sum(x$differences < 0), " of ", counted(length(x$differences), "pair"),
    " added more to a set of ", x$settings$size, " than to its subset of ", x$settings$nested,
    ". For a submodular function none would."
  ))
  cat("\nGain for the subset minus gain for the set:\n")
  print(round(stats::quantile(x$differences), digits))
  invisible(x)
}
