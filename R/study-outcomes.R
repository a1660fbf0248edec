# An outcome and the held-out scores of a fit, as a study with that fit's own design.

# The prepared `outcome`, its `kind`, any censored `times`, the `design`, and for each of the
# `relations` the `sum` of scores and `both` of them.
outcome_study <- function(outcome, scores, fit, rules, engine) {
  outcome <- plain_outcome(outcome)
  measured <- function(arg, values) c(new_table(arg, values), role = "measurements")
  known <- !is.na(outcome)
  check_outcome_varies(outcome[known])
  samples <- list(
    tables = list(x = measured("scores", scores$x + scores$y)),
    annotations = fit$model$annotations, numbers = seq_along(known)
  )
  samples <- suppressMessages(keep_comparable_samples(keep_samples(samples, known)))
  outcome <- outcome[samples$numbers]
  check_outcome_varies(outcome)
  design <- new_design(samples$annotations, length(samples$numbers), rules)
  coded <- code_outcome(outcome, design)
  check_outcome_left(coded$values, design)
  if (coded$kind == "number" && fit$settings$transform == "rank") {
    coded$values[] <- normal_scores(coded$values)
  }
  samples$tables$y <- measured("outcomes", coded$values)
  # The fit's curves are among its stored covariates. New ones could swallow a single column.
  start <- suppressMessages(straight_design(samples, rules, engine))
  design <- start$design
  numbers <- start$matched$numbers
  prepared <- suppressMessages(prepare_table(start$matched$tables$y, design, rules, engine))
  prepare <- function(values) {
    prepare_table(measured("scores", values[numbers, , drop = FALSE]), design, rules, engine)
  }
  relations <- lapply(seq_len(ncol(scores$x)), function(k) {
    both <- cbind(scores$x[, k], scores$y[, k])
    list(sum = prepare(cbind(rowSums(both))), both = prepare(both))
  })
  list(
    outcome = prepared, kind = coded$kind, relations = relations, design = design,
    times = if (inherits(outcome, "Surv")) outcome[samples$numbers %in% numbers]
  )
}

# A Surv object, a factor, or numbers.
plain_outcome <- function(outcome) {
  if (inherits(outcome, "Surv")) {
    survival_function("Surv")
    if (!attr(outcome, "type") %in% c("right", "counting")) {
      abort(
        "Only times that are censored on the right can be tested.",
        "Pass Surv(time, event), with `event` as TRUE or FALSE, for one kind of event at a time."
      )
    }
    return(outcome)
  }
  if (NCOL(outcome) > 1L) {
    abort("It has several columns.", "List each as an outcome of its own.")
  }
  if (is.ordered(outcome)) {
    return(as.double(outcome))
  }
  if (is.logical(outcome) || is.factor(outcome)) {
    return(factor(outcome))
  }
  if (is.character(outcome)) check_not_numbers(outcome, "It")
  values <- c(check_annotation(outcome, "outcome", "outcomes"))
  if (is.character(values)) {
    return(factor(values, sort(unique(values), method = "radix")))
  }
  if (any(is.infinite(values))) abort("It has infinite values.", "Set them to NA, or to a number.")
  values
}

check_outcome_varies <- function(outcome) {
  events <- if (inherits(outcome, "Surv")) sum(outcome[, "status"]) else Inf
  if (events < least_support[["none"]]) {
    abort(
      paste(
        "It has", if (events == 0) "no events" else paste("only", counted(events, "event")),
        "in the analysed samples."
      ),
      "Check the second argument of Surv(), which is 1 or TRUE for an event."
    )
  }
  if (NROW(outcome) < fewest_in_part) {
    abort(
      paste0("It is known for ", counted(NROW(outcome), "sample"), "."),
      paste0("Leave out outcomes that fewer than ", fewest_in_part, " samples have.")
    )
  }
  if (NROW(unique(unclass(outcome))) < 2L) {
    abort("It is constant in the analysed samples.", "Leave this outcome out.")
  }
  if (is.factor(outcome) && sum(table(outcome) >= least_support[["none"]]) < 2L) {
    abort(
      paste("It has fewer than two groups with at least", least_support[["none"]], "samples."),
      "Merge small groups, or leave this outcome out."
    )
  }
}

# The outcome's `values` as a matrix, and its `kind` in words.
code_outcome <- function(outcome, design) {
  if (inherits(outcome, "Surv")) {
    events <- counted(sum(outcome[, "status"]), "event")
    return(list(values = martingale_residuals(outcome, design), kind = paste("time to", events)))
  }
  if (!is.factor(outcome)) {
    return(list(values = cbind(outcome), kind = "number"))
  }
  found <- describe_factor(outcome, "outcome", 1L)
  groups <- found$levels
  list(
    values = found$coding[match(outcome, groups), , drop = FALSE],
    kind = if (length(groups) == 2L) {
      paste(groups[2L], "against", groups[1L])
    } else {
      counted(length(groups), "group")
    }
  )
}

# An outcome in the same order as a covariate is that covariate on another scale.
check_outcome_left <- function(values, design) {
  is_lost <- function(adjustment) {
    states <- prepare_columns(values, adjustment[c("blocks", "basis")])$state
    all(states != column_states[["usable"]])
  }
  if (is_lost(new_adjustment(design$covariates[, 0L, drop = FALSE], design$blocks))) {
    abort(
      "It is constant within subjects, and the fit compared only changes within them.",
      "Run scca() again with `compare = \"all\"` or \"between\"."
    )
  }
  ranks <- apply(cbind(values, design$slopes), 2L, rank)
  is_same <- function(own) all(own == ranks[, 1L]) || all(own + ranks[, 1L] == nrow(ranks) + 1)
  same_order <- ncol(values) == 1L && any(apply(ranks, 2L, is_same)[-1L])
  if (same_order || is_lost(design$adjustment)) {
    abort(
      "It is among the covariates of `fit`, or they explain it, so the scores no longer hold it.",
      "Run scca() again without it in `covariates`."
    )
  }
}
