#' Print, summarise and tidy an analysis
#'
#' `print()` says what was done to the data, and answers the three questions.
#' `summary()` adds the p-values of each kind of resampling, the canonical
#' correlations, the correlations between the selected variables, and the leading
#' variables. Those correlations are not corrected for selection.
#'
#' Printouts shorten long names to the part that tells them apart. The data frames
#' hold them whole.
#'
#' @param x,object A result of [scca()], or for `x` its summary.
#' @param digits A whole number: the digits to show.
#' @param what A string: the `"pairs"`, the `"variables"`, or one row for the `"test"`.
#' @param ... Not used.
#' @return `summary()` returns a list of class `"summary.scca_analysis"`: `test`
#'   (the result itself), `canonical_correlations`, the matrix `correlations`, and
#'   the data frame `selection`, as [summary.sccatest()] does. `tidy()` and
#'   `glance()` return data frames with the column names of the broom package.
#'   `print()` returns `x`.
#' @examples
#' set.seed(1)
#' fit <- scca(scca_example$x, scca_example$y)
#' summary(fit)
#' head(tidy(fit))
#' tidy(fit, "test")
#' glance(fit)
#' @export
summary.scca_analysis <- function(object, ...) {
  object$frequencies <- selection_frame(object)
  result <- summary.sccatest(object)
  result$test$frequencies <- NULL
  structure(result, class = "summary.scca_analysis")
}

selection_frame <- function(fit) {
  frame <- fit$variables[fit$variables$frequency > 0 | fit$variables$selected, ]
  columns <- c("block", "variable", "position", "frequency", "selected")
  plain_frame(frame[order(frame$block, -frame$frequency), columns])
}

#' @rdname summary.scca_analysis
#' @export
print.scca_analysis <- function(x, digits = 3, ...) {
  print_title(x$method)
  print_study(x)
  cat("\n")
  print_relation(x, digits)
  print_strength(x, digits)
  print_pairs(x, digits)
  if (!x$diagnostics$reliable) print_verdict(x$diagnostics$problems)
  invisible(x)
}

shows_relation <- function(fit) is_shown(fit$p.value, fit$settings$conf_level)

print_relation <- function(fit, digits) {
  cat(
    sep = "", "Related? ", if (shows_relation(fit)) "Yes" else "Not shown", ": ",
    p_value_text(fit$p.value, digits),
    if (fit$p.value < 1.5 / (1 + fit$settings$resamples)) {
      paste(", the smallest that", big(fit$settings$resamples), "resamples allow")
    }, "\n"
  )
  parts <- vapply(fit$p.values, format.pval, "", digits)
  print_text(indent = 2L, paste0(
    "few strong pairs (sparse): p = ", parts[["sparse"]], "; many weak (dense): p = ",
    parts[["dense"]]
  ))
}

print_strength <- function(fit, digits) {
  cat(
    sep = "", "How strongly? ", fixed(fit$estimate, digits), ", with ",
    format(100 * fit$settings$conf_level), "% interval ", fixed(fit$conf.int[1L], digits), " to ",
    fixed(fit$conf.int[2L], digits), "\n"
  )
  print_text(indent = 2L, paste0(
    "the root-Pillai trace of the best ", fit$settings$sx, " and ",
    counted(fit$settings$sy, "variable"), ", which is at most ", signif(fit$largest_possible, 3L),
    if (any(fit$data$filled > 0)) "; it is that of the filled tables, and gaps weaken it"
  ))
  # Many covariates can lift the estimate of unrelated tables far above 0.
  if (!shows_relation(fit)) cat("  no relation is shown, so this and the selection may be chance\n")
  print_selected(fit$selected, "  ")
}

print_pairs <- function(fit, digits) {
  count <- fit$significant_pairs
  involved <- table(factor(fit$variables$block[fit$variables$partners > 0L], c("x", "y")))
  print_text(exdent = 2L, paste0(
    "Through which variables? ", if (count == 0) "No single pair" else counted(count, "pair"),
    " at a false discovery rate of ", fit$settings$fdr,
    if (count > 0) paste(", among", big(involved[["x"]]), "of x and", big(involved[["y"]]), "of y"),
    if (count > nrow(fit$pairs)) paste0("; $pairs lists the first ", big(nrow(fit$pairs))),
    ". The strongest:"
  ))
  columns <- c("variable_x", "variable_y", "correlation", "q.value")
  print_frame(utils::head(fit$pairs[columns], 5L), max(digits - 1L, 1L))
}

#' @rdname summary.scca_analysis
#' @export
print.summary.scca_analysis <- function(x, digits = 3, ...) {
  fit <- x$test
  print(fit, digits = digits)
  cat("\nP-values under each kind of resampling, of which the larger counts:\n")
  print(signif(do.call(rbind, lapply(fit$resampling, `[[`, "p.values")), digits))
  print_canonical(x, digits)
  cat("\nThe selected variables, and those with the most significant partners:\n")
  variables <- fit$variables[order(fit$variables$block, -fit$variables$partners), ]
  shown <- leading_frequencies(variables, 3L)
  print_frame(data.frame(
    shown[c("block", "variable", "partners", "best_partner")],
    frequency = round(shown$frequency, 2L), selected = ifelse(shown$selected, "yes", "")
  ), digits)
  invisible(x)
}

#' @rdname summary.scca_analysis
#' @export
tidy.scca_analysis <- function(x, what = c("pairs", "variables", "test"), ...) {
  what <- check_choice(what, "what", c("pairs", "variables", "test"))
  if (what != "test") {
    return(x[[what]])
  }
  data.frame(
    estimate = unname(x$estimate), std.error = x$stderr, p.value = x$p.value,
    p.sparse = x$p.values[["sparse"]], p.dense = x$p.values[["dense"]],
    conf.low = x$conf.int[1L], conf.high = x$conf.int[2L], method = x$method,
    alternative = x$alternative
  )
}

#' @rdname summary.scca_analysis
#' @export
glance.scca_analysis <- function(x, ...) {
  data.frame(
    tidy(x, "test")[c("estimate", "p.value", "conf.low", "conf.high")],
    sample_estimate = x$sample_estimate, significant_pairs = x$significant_pairs,
    reliable = x$diagnostics$reliable, x$settings[c("sx", "sy", "resamples", "compare")],
    subjects = x$data$subjects, nobs = x$data$samples
  )
}
