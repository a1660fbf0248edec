#' Print and plot a search
#'
#' The scree plot shows what each step added to the Pillai trace. Where the increments level
#' off, the search is finding only noise. [sccatest-glossary] defines the terms.
#'
#' @param x A result of [scca_search()].
#' @param digits A whole number: how many digits to show.
#' @param ... Graphical arguments, such as `main`, `col` and `ylim`.
#' @return `x`, invisibly.
#' @examples
#' screeplot(scca_search(scca_example$x, scca_example$y))
#' @export
screeplot.scca_search <- function(x, ...) {
  steps <- x$steps
  kind <- 1L + is.na(steps$variable_y) + 2L * is.na(steps$variable_x)
  colours <- plot_colours[c("black", "blue", "orange")]
  symbols <- c(15, 19, 17)
  drawn <- draw(graphics::plot, list(
    x = steps$step, y = steps$increment, pch = symbols[kind], col = colours[kind],
    ylim = c(0, 1.15 * max(steps$increment)), las = 1, xaxt = "n",
    panel.first = bquote(graphics::lines(.(steps$increment), col = "grey70")),
    xlab = "Step", ylab = "Increment in the Pillai trace", main = "Scree plot"
  ), ...)
  if (!"xaxt" %in% ...names()) graphics::axis(1, whole_breaks(steps$step))
  first <- match(sort(unique(kind)), kind)
  graphics::legend(
    "topright", c("first pair", "adds to x", "adds to y")[kind[first]],
    pch = rep_len(drawn$pch, nrow(steps))[first], col = rep_len(drawn$col, nrow(steps))[first],
    bty = "n"
  )
  invisible(x)
}

#' @rdname screeplot.scca_search
#' @export
plot.scca_search <- function(x, ...) screeplot.scca_search(x, ...)

#' @rdname screeplot.scca_search
#' @export
print.scca_search <- function(x, digits = 3, ...) {
  print_title(paste("Sparse canonical correlation by", x$settings$search, "search"))
  print_data(x$data.name, x$data)
  cat(sep = "", "root-Pillai trace, not corrected for selection: ", fixed(x$tau, digits), "\n\n")
  steps <- x$steps
  steps[c("increment", "pillai")] <- lapply(steps[c("increment", "pillai")], fixed, digits)
  print_frame(steps, digits)
  invisible(x)
}
