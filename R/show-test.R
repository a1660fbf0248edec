#' Print and summarise a test
#'
#' `print()` shows the test, both intervals, the selected variables and the
#' verdict of the diagnostics. `summary()` adds the canonical correlations, the
#' correlations between the selected variables, and how often each variable was
#' selected over the checkpoints.
#'
#' The correlations come from the samples that chose the variables, so they are
#' too large. Only the test's estimate is corrected for selection. [sccatest-glossary]
#' defines the terms.
#'
#' @param x,object A result of [sccatest()]. `x` may also be its summary.
#' @param digits A whole number: how many digits to show.
#' @param ... Not used.
#' @return `summary()` returns a list of class `"summary.sccatest"`: `test` (the
#'   result itself), `canonical_correlations`, the matrix `correlations`, and the
#'   data frame `selection` (`block`, `variable`, `position`, `frequency`, and
#'   whether the search in all samples `selected` it). `print()` returns `x`.
#' @examples
#' set.seed(1)
#' summary(sccatest(scca_example$x, scca_example$y, sx = 3))
#' @export
summary.sccatest <- function(object, ...) {
  structure(class = "summary.sccatest", list(
    test = object,
    canonical_correlations = canonical(object$model)$cor,
    correlations = selected_correlations(object),
    selection = object$frequencies,
    format_version = format_version
  ))
}

#' @rdname summary.sccatest
#' @export
print.sccatest <- function(x, digits = 3, ...) {
  settings <- x$settings
  show_interval <- function(type, label) {
    ends <- interval(x, settings$conf_level, type)
    cat(
      sep = "", format(100 * settings$conf_level), "% ", label, " interval: ",
      fixed(ends$low, digits), " to ", fixed(ends$high, digits), "\n"
    )
  }
  print_title(x$method)
  print_data(x$data.name, x$data)
  cat(
    sep = "", "search: ", settings$search, ", sx = ", settings$sx, ", sy = ", settings$sy,
    if (settings$tolerance > 0) paste(", tolerance =", settings$tolerance),
    "; ", counted(settings$orderings, "ordering"), "\n\n"
  )
  cat(
    sep = "", names(x$estimate), " = ", fixed(x$estimate, digits),
    " (standard error ", fixed(x$stderr, digits), ")\n",
    "z = ", fixed(x$statistic, 2L), ", one-sided ", p_value_text(x$p.value, digits), "\n"
  )
  show_interval("wald", "Wald")
  show_interval("conservative", "conservative")
  writeLines(c(
    paste("sample trace, not corrected for selection:", fixed(x$sample_estimate, digits)),
    if (!is.null(x$stronger_set)) {
      paste("  a second search reaches", fixed(x$stronger_set$trace, digits), "(see stronger_set)")
    },
    ""
  ))
  print_selected(x$selected)
  print_verdict(x$diagnostics$problems)
  invisible(x)
}

#' @rdname summary.sccatest
#' @export
print.summary.sccatest <- function(x, digits = 3, ...) {
  print(x$test, digits = digits)
  print_canonical(x, digits)
  cat("\nShare of the", x$test$settings$checkpoints, "checkpoints that selected each variable:\n")
  shown <- leading_frequencies(x$selection, 3L)
  print_frame(data.frame(
    block = shown$block, variable = shown$variable, share = round(shown$frequency, 2L),
    `on all rows` = ifelse(shown$selected, "selected", ""), check.names = FALSE
  ), digits)
  invisible(x)
}

#' Plot a test
#'
#' @param x A result of [sccatest()].
#' @param type A string that says what to draw:
#' \describe{
#'   \item{`"orderings"`}{The ends of each ordering's Wald interval. A tight
#'     cloud to the right of zero means that the order of the samples does not matter.}
#'   \item{`"correlations"`}{A heat map of the correlations between the selected
#'     variables.}
#'   \item{`"scores"`}{The first pair of canonical scores, with a point for each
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

plot_correlations <- function(fit, ..., xlab = "Selected in y", ylab = "Selected in x") {
  cells <- selected_correlations(fit)
  draw_heat_map(cells, fixed(cells, 2L), "Correlations", xlab, ylab, list(...))
}
