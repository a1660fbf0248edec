#' Print, plot and tidy the test of outcomes
#'
#' These functions show which relations go with which outcomes. [sccatest-glossary] defines the
#' terms.
#'
#' `plot()` draws a table of the correlations, with a star where `p.adjusted` is significant. With
#' `outcome`, it sets that outcome against the scores: a number as points, groups as boxes, and a
#' censored time as Kaplan-Meier curves for the lower and the upper half of the scores. The scores
#' are adjusted for the fit's covariates, and the outcome is drawn as you gave it.
#'
#' @param x A result of [scca_outcomes()].
#' @param digits A whole number: how many digits to show.
#' @param outcome `NULL`, or the name or number of one outcome.
#' @param relation `NULL`, or the numbers of the relations to set it against. By default those are
#'   the first six.
#' @param what A string: the `"effects"` or the `"outcomes"`.
#' @param conf.level The level of the intervals, which must be that of the fit.
#' @param ... Graphical arguments for `plot()`, such as `main`.
#' @return `tidy()` and `glance()` return data frames. `plot()` invisibly returns the matrix of
#'   correlations, or for one outcome a data frame of it and the scores. `print()` returns `x`.
#' @examples
#' set.seed(1)
#' fit <- scca(scca_example$x, scca_example$y)
#' found <- scca_outcomes(fit, data.frame(weight = scca_example$x[, 2] + rnorm(400), age = 1:400))
#' plot(found)
#' plot(found, outcome = "weight")
#' tidy(found)
#' glance(found)
#' @export
print.scca_outcomes <- function(x, digits = 3, ...) {
  print_title(x$method)
  none <- list(block = character(), reason = character())
  print_study(c(x, list(left_out = none)))
  cat("\n")
  if (x$significant_relations == 0L) {
    print_text("The fit has no significant relation, so its first was tested, which may be chance.")
  }
  print_answer(x, digits, "Does any outcome go with a relation?")
  digits <- max(digits - 1L, 1L)
  p_text <- function(p_values) vapply(p_values, format.pval, "", digits)
  outcomes <- leading_rows(x$outcomes, most_outcomes_shown)
  outcomes[c("p.value", "p.adjusted")] <- lapply(outcomes[c("p.value", "p.adjusted")], p_text)
  print_frame(outcomes[c("outcome", "kind", "samples", "p.value", "p.adjusted")], digits)
  effects <- leading_rows(x$effects, most_outcomes_shown)
  print_text(exdent = 2L, paste(
    if (nrow(effects) < nrow(x$effects)) "The clearest effects." else "The effects.",
    "`remaining` is the relation's own correlation, once the outcome is adjusted for."
  ))
  shown <- data.frame(
    effects[c("outcome", "relation")],
    correlation = rounded(effects$correlation, digits),
    interval = paste(rounded(effects$conf.low, digits), "to", rounded(effects$conf.high, digits)),
    p.adjusted = p_text(effects$p.adjusted),
    remaining = paste(rounded(effects$remaining, digits), "of", rounded(effects$original, digits))
  )
  names(shown)[4L] <- paste0(format(100 * x$settings$conf_level), "% interval")
  print_frame(shown, digits)
  if (!x$diagnostics$reliable) print_verdict(x$diagnostics$problems)
  invisible(x)
}

# The printout keeps to one screen.
most_outcomes_shown <- 8L

# The rows with the least p-values, in their own order.
leading_rows <- function(frame, most) frame[sort(utils::head(order(frame$p.value), most)), ]

#' @rdname print.scca_outcomes
#' @export
plot.scca_outcomes <- function(x, outcome = NULL, relation = NULL, ...) {
  if (is.null(outcome)) {
    if (!is.null(relation)) {
      abort("`relation` is for the plot of one outcome.", "Name that outcome in `outcome`.")
    }
    return(invisible(plot_effects(x, ...)))
  }
  names <- x$outcomes$outcome
  chosen <- match(outcome, if (is.numeric(outcome)) seq_along(names) else names)
  if (length(chosen) != 1L || is.na(chosen)) {
    reject("outcome", paste("one of", listing(names, 10L)), outcome)
  }
  relation <- relation %||% utils::head(seq_len(ncol(x$scores)))
  relation <- check_count(relation, "relation", several = TRUE)
  if (max(relation) > ncol(x$scores)) {
    reject("relation", paste("numbers from 1 to", ncol(x$scores)), relation)
  }
  invisible(plot_outcome(x, chosen, relation, ...))
}

plot_effects <- function(fit, ..., xlab = "Relation", ylab = "") {
  effects <- fit$effects
  cells <- matrix(effects$correlation, ncol = ncol(fit$scores), byrow = TRUE, dimnames = list(
    fit$outcomes$outcome, seq_len(ncol(fit$scores))
  ))
  stars <- ifelse(is_shown(effects$p.adjusted, fit$settings$conf_level), "*", "")
  marks <- matrix(paste0(rounded(effects$correlation, 2L), stars), nrow(cells), byrow = TRUE)
  draw_heat_map(
    cells, marks, "Correlations (* significant)", xlab, ylab, list(...),
    limit = min(1, ceiling(10 * max(abs(cells), 0.5)) / 10), key = TRUE
  )
  cells
}

plot_outcome <- function(fit, chosen, relations, ...) {
  name <- fit$outcomes$outcome[chosen]
  known <- !is.na(fit$values[[chosen]])
  values <- fit$values[[chosen]][known]
  scores <- fit$scores[known, relations, drop = FALSE]
  if (length(relations) > 1L) {
    local_par(mfrow = rev(grDevices::n2mfrow(length(relations))), mar = c(4.5, 4.2, 3, 1))
  }
  draw_one <- if (inherits(values, "Surv")) {
    draw_survival
  } else if (is.factor(values)) {
    draw_groups
  } else {
    draw_numbers
  }
  for (k in seq_along(relations)) {
    p_value <- fit$effects$p.adjusted[(chosen - 1L) * ncol(fit$scores) + relations[k]]
    title <- paste0("Relation ", relations[k], "\nadjusted ", p_value_text(p_value, 2L))
    labels <- list(main = title, cex.main = 1, las = 1)
    draw_one(values, scores[, k], shorten(name, 40L), labels, ...)
  }
  frame <- data.frame(`rownames<-`(scores, NULL))
  frame$outcome <- values
  frame$sample <- rownames(scores)
  frame
}

draw_numbers <- function(values, scores, name, labels, ...) {
  draw(graphics::plot, c(labels, colour_key(NULL), list(
    x = scores, y = values, xlab = "Held-out score", ylab = name
  )), ...)
}

draw_groups <- function(values, scores, name, labels, ...) {
  groups <- split(scores, values, drop = TRUE)
  draw(graphics::boxplot, c(labels, list(
    x = groups, names = shorten(names(groups), 14L), xlab = name, ylab = "Held-out score",
    col = "grey92", border = "grey35", range = 0
  )), ...)
  # The golden ratio spreads the points evenly, and draws no random numbers.
  offsets <- 0.4 * ((seq_along(scores) * 0.618034) %% 1 - 0.5)
  places <- as.integer(droplevels(values)) + offsets
  do.call(graphics::points, c(list(places, scores, cex = 0.6), colour_key(NULL)))
}

draw_survival <- function(values, scores, name, labels, ...) {
  halves <- list(values = values, upper = scores > stats::median(scores))
  curves <- survival_function("survfit")(values ~ upper, halves)
  drawn <- draw(graphics::plot, c(labels, list(
    x = curves, xlab = "Time", ylab = "Share without an event", lwd = 2, mark.time = TRUE,
    col = plot_colours[c("blue", "vermilion")]
  )), ...)
  graphics::legend(
    "bottomleft", c("lower scores", "higher scores"),
    col = drawn$col, lwd = 2, bty = "n", cex = 0.85
  )
}

#' @rdname print.scca_outcomes
#' @export
tidy.scca_outcomes <- function(x, what = c("effects", "outcomes"), ...,
                               conf.level = x$settings$conf_level) {
  check_same_level(conf.level, x, "scca()")
  x[[check_choice(what, "what", c("effects", "outcomes"))]]
}

#' @rdname print.scca_outcomes
#' @export
glance.scca_outcomes <- function(x, ...) {
  data.frame(
    p.value = x$p.value, outcomes = nrow(x$outcomes), relations = ncol(x$scores),
    significant_outcomes = sum(is_shown(x$outcomes$p.adjusted, x$settings$conf_level)),
    reliable = x$diagnostics$reliable, x$settings[c("resamples", "compare")],
    subjects = x$data$subjects, nobs = x$data$samples
  )
}
