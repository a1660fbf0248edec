#' Print and plot a permutation test
#'
#' The plot is a histogram of the statistic in the permutations, with the observed value
#' marked. [sccatest-glossary] defines the terms.
#'
#' @param x A result of [scca_permtest()].
#' @param digits A whole number: how many digits to show.
#' @param ... Graphical arguments for [hist()], such as `main`, `col` and `breaks`.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' plot(scca_permtest(scca_example$x, scca_example$y, permutations = 199))
#' @export
plot.scca_permtest <- function(x, ...) {
  draw_null_histogram(x$null_statistics, x$statistic, list(
    xlab = "Largest standardised trace on the path", ylab = "Permutations",
    main = paste0("Null distribution, ", p_value_text(x$p.value, 3L))
  ), ...)
  invisible(x)
}

#' @rdname plot.scca_permtest
#' @export
print.scca_permtest <- function(x, digits = 3, ...) {
  settings <- x$settings
  print_title(x$method)
  print_data(x$data.name, x$data)
  cat(
    sep = "", "search: greedy, sx = ", settings$sx, ", sy = ", settings$sy, "; ",
    counted(settings$permutations, "permutation"),
    if (settings$blocks > 1L) paste(" within", settings$blocks, "blocks"), "\n\n"
  )
  cat(
    sep = "", "max z = ", fixed(x$statistic, 2L), " at step ", which.max(x$steps$z), ", ",
    p_value_text(x$p.value, digits),
    if (x$p.value <= 1 / (1 + settings$permutations)) " (the smallest possible)", "\n\n"
  )
  print_selected(x$selected)
  problems <- x$diagnostics$problems
  if (length(problems) > 0L || length(x$data$covariates) > 0L) print_verdict(problems)
  cat("\nStrongest pairs, with family-wise adjusted p-values:\n")
  print_frame(
    utils::head(x$pairs[c("variable_x", "variable_y", "correlation", "p.adjusted")], 5L), digits
  )
  invisible(x)
}
