#' Print, summarise and tidy an analysis
#'
#' `print()` says what was done to the data, whether the tables are related, in how many ways and
#' how strongly, and through which variables. For each relation it gives the share of each table
#' that it explains, counts its members, and names the leading ones with their loadings. Tables go
#' by the names that you passed them under, if those are short. [sccatest-glossary] defines the
#' terms.
#'
#' `summary()` adds every relation that was looked for, the p-values of each kind of
#' resampling, and the strength of the few selected variables as a root-Pillai trace.
#' The correlations that it shows among those variables are not corrected for selection, and
#' so are too large.
#'
#' Printouts shorten long names to the part that tells them apart. The data frames hold the
#' whole names.
#'
#' @param x,object A result of [scca()]. `x` may also be its summary.
#' @param digits A whole number: how many digits to show.
#' @param what A string that says which data frame to return: the `"pairs"`, the
#'   `"variables"`, one row for the `"test"`, the `"relations"`, or their `"loadings"`.
#' @param conf.level A number between 0 and 1: the level of the interval for the `"test"`. The
#'   lower limits of the `"relations"` have the level that [scca()] was given.
#' @param ... Not used.
#' @return `summary()` returns a list of class `"summary.scca_analysis"`: `test`
#'   (the result itself), `canonical_correlations`, the matrix `correlations`, and
#'   the data frame `selection`, as [summary.sccatest()] does. `tidy()` and
#'   `glance()` return data frames with the column names of the broom package.
#'   In `glance()`, `correlation` and its lower limit `correlation.low` are those of the first
#'   relation, while `estimate`, `conf.low` and `conf.high` are the root-Pillai trace of the few
#'   selected variables. `print()` returns `x`.
#' @examples
#' set.seed(1)
#' fit <- scca(scca_example$x, scca_example$y)
#' summary(fit)
#' head(tidy(fit))
#' tidy(fit, "relations")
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
  print_answer(x, digits)
  if (!has_relations(x)) {
    print_strength(x, digits)
  } else if (shows_relation(x)) {
    print_relations(x, digits)
  } else {
    for (note in borderline_note(x)) print_text(note, indent = 2L)
  }
  print_pairs(x, digits)
  if (!x$diagnostics$reliable) print_verdict(x$diagnostics$problems)
  invisible(x)
}

shows_relation <- function(fit) is_shown(fit$p.value, fit$settings$conf_level)

# "Related? Yes, at the 5% level: p-value = 0.01", for the `p.value` of any result.
print_answer <- function(fit, digits, question = "Related?") {
  print_text(exdent = 2L, paste0(
    question, if (shows_relation(fit)) " Yes, at the " else " Not shown at the ",
    format(100 * (1 - fit$settings$conf_level)), "% level: ", p_value_text(fit$p.value, digits),
    if (fit$p.value < 1.5 / (1 + fit$settings$resamples)) {
      paste0(", the smallest possible with ", big(fit$settings$resamples), " resamples")
    }
  ))
}

# With fewer subjects for each covariate, unrelated tables can give any estimate.
subjects_per_covariate <- 10

strength_text <- function(fit, digits) {
  ends <- fixed(fit$conf.int, digits)
  interval <- sprintf("%g%% interval %s to %s", 100 * fit$settings$conf_level, ends[1L], ends[2L])
  if (diff(fit$conf.int) >= fit$largest_possible - equal_traces) {
    "The data are too few to tell: the interval holds every possible value"
  } else if (fit$data$subjects < subjects_per_covariate * (nrow(fit$model$x$slopes) - 1L)) {
    paste0(interval, "; there are too many covariates for a single estimate")
  } else {
    paste0(fixed(fit$estimate, digits), ", with ", interval)
  }
}

print_strength <- function(fit, digits) {
  print_text(paste("How strongly?", strength_text(fit, digits)), exdent = 2L)
  print_text(indent = 2L, paste0(
    "This is the root-Pillai trace of the best ", fit$settings$sx, " and ",
    counted(fit$settings$sy, "variable"), ", which is at most ", signif(fit$largest_possible, 3L),
    ".", if (any(fit$data$filled > 0)) " Missing values make it look weaker than it is."
  ))
  if (!shows_relation(fit)) {
    cat("  No relation is shown, so this and the selection may be chance.\n")
  }
  print_selected(fit$selected, "  ")
}

print_pairs <- function(fit, digits) {
  count <- fit$significant_pairs
  print_text(exdent = 2L, paste0(
    "Through which variables? ", if (count == 0) "No single pair" else counted(count, "pair"),
    " at a false discovery rate of ", fit$settings$fdr,
    if (isTRUE(fit$copied_pairs > 0)) {
      paste0("; ", big(fit$copied_pairs), " only repeat", if (fit$copied_pairs == 1) "s",
        " another through a copied column")
    },
    if (count > nrow(fit$pairs)) paste0("; $pairs lists the first ", big(nrow(fit$pairs))),
    ". The strongest:"
  ))
  rows <- if (length(shown_relations(fit)) > 1L) 3L else 5L
  shown <- utils::head(fit$pairs, rows)
  # Filled values weaken a correlation, so the one that was observed stands beside it.
  gaps <- if (any(shown$samples < fit$data$samples)) c("observed", "samples")
  shown <- shown[c("variable_x", "variable_y", "correlation", gaps, "q.value")]
  print_frame(with_table_labels(shown, fit), max(digits - 1L, 1L))
}

#' @rdname summary.scca_analysis
#' @export
print.summary.scca_analysis <- function(x, digits = 3, ...) {
  fit <- x$test
  print(fit, digits = digits)
  if (has_relations(fit)) {
    cat("\nEvery relation that was looked for:\n")
    shown <- fit$relations
    shown[] <- lapply(shown, round, digits)
    shown$p.value <- vapply(fit$relations$p.value, format.pval, "", digits)
    of_members <- grepl("^(members|explained)_", names(shown))
    print_frame(shown[!of_members], digits)
    if (any(of_members)) print_frame(shown[of_members | names(shown) == "relation"], digits)
  }
  cat("\nP-values for few strong pairs (sparse) and for many weak ones (dense):\n")
  kinds <- do.call(rbind, lapply(fit$resampling, `[[`, "p.values"))
  print(signif(rbind(kinds, "the larger" = fit$p.values[colnames(kinds)]), digits))
  if (has_relations(fit)) {
    cat("\n")
    print_strength(fit, digits)
  }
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
tidy.scca_analysis <- function(x, what = c("pairs", "variables", "test", "relations", "loadings"),
                               ..., conf.level = x$settings$conf_level) {
  what <- check_choice(what, "what", c("pairs", "variables", "test", "relations", "loadings"))
  if (is.null(x[[what]]) && what != "test") check_has_relations(x)
  ends <- stats::confint(x, level = check_probability(conf.level, "conf.level"))
  if (what == "relations") check_same_level(conf.level, x, "scca()")
  if (what != "test") {
    return(x[[what]])
  }
  data.frame(
    estimate = unname(x$estimate), std.error = x$stderr, p.value = x$p.value,
    p.sparse = x$p.values[["sparse"]], p.dense = x$p.values[["dense"]],
    conf.low = ends[1L], conf.high = ends[2L], method = x$method,
    alternative = x$alternative
  )
}

check_same_level <- function(level, fit, maker) {
  if (!isTRUE(all.equal(level, fit$settings$conf_level))) {
    abort(
      paste0("These limits were computed at `conf.level = ", fit$settings$conf_level, "`."),
      paste0("For another level, pass it to ", maker, " and run that again.")
    )
  }
}

#' @rdname summary.scca_analysis
#' @export
glance.scca_analysis <- function(x, ...) {
  data.frame(
    tidy(x, "test")[c("estimate", "p.value", "conf.low", "conf.high")],
    sample_estimate = x$sample_estimate, significant_pairs = x$significant_pairs,
    reliable = x$diagnostics$reliable, x$settings[c("sx", "sy", "resamples", "compare")],
    subjects = x$data$subjects, nobs = x$data$samples,
    significant_relations = if (has_relations(x)) x$significant_relations else NA_integer_,
    correlation = if (has_relations(x)) x$relations$correlation[1L] else NA_real_,
    correlation.low = if (has_relations(x)) x$relations$conf.low[1L] else NA_real_
  )
}
