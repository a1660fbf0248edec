#' Print and summarise a test
#'
#' `print()` shows the test, both intervals, the selected variables and the
#' verdict of the diagnostics. `summary()` adds the canonical correlations, the
#' correlations between the selected variables, and how often each variable was
#' selected over the checkpoints.
#'
#' The correlations come from the samples that chose the variables, so they are
#' too large. Only the test's estimate is corrected for selection.
#'
#' @param x,object A result of [sccatest()], or for `x` its summary.
#' @param digits A whole number: the digits to show.
#' @param ... Not used.
#' @return `summary()` returns a list of class `"summary.sccatest"`: `test` (the
#'   result itself), `canonical_correlations`, the matrix `correlations`, and the
#'   data frame `selection` (`block`, `variable`, `position`, `frequency`, and
#'   whether the search on all rows `selected` it). `print()` returns `x`.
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

selected_correlations <- function(fit) {
  cross_correlations(fit$model$x$adjusted, fit$model$y$adjusted)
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

print_canonical <- function(summary, digits) {
  cat("\nCanonical correlations of the selected variables (not corrected):\n")
  cat(fixed(summary$canonical_correlations, digits), fill = TRUE)
  cat("\nCorrelations of the selected variables (x in rows):\n")
  correlations <- round(summary$correlations, 2L)
  dimnames(correlations) <- Map(shorten, dimnames(correlations), c(24L, 17L))
  print(correlations)
}

# The selected variables, and in each block the most frequent `others`.
leading_frequencies <- function(frequencies, others) {
  rank_among_others <- stats::ave(
    as.integer(!frequencies$selected), frequencies$block,
    FUN = cumsum
  )
  frequencies[frequencies$selected | rank_among_others <= others, ]
}
