# The user's outcomes, matched to the samples of a fit.

# A named list with each outcome's values. Every form becomes a formula, so that all are matched
# as covariates are. `expression` is what the user wrote.
read_outcomes <- function(outcomes, expression, data, fit) {
  if (is_formula(outcomes)) {
    return(evaluate_outcomes(outcomes, data, fit))
  }
  if (!is.null(data)) inform("`data` is not used, because `outcomes` is not a formula.")
  check_not_names(outcomes, "outcomes", fit$data$samples)
  outcomes <- decode(unwrap(outcomes, "outcomes"))
  if (is.list(outcomes) || inherits(outcomes, "matrix")) {
    if (is.data.frame(outcomes)) names(outcomes) <- make.unique(names(outcomes))
    return(evaluate_outcomes(~., outcomes, fit))
  }
  if (is.null(outcomes) || !is.atomic(outcomes)) {
    reject("outcomes", "a vector, a Surv object, a data frame or a formula", outcomes)
  }
  name <- if (is.language(expression)) sub("^[[:alnum:]._]+[$]", "", deparse1(expression))
  scope <- list2env(list(outcome = one_outcome(outcomes, fit)))
  found <- evaluate_outcomes(stats::as.formula("~ outcome", scope), NULL, fit)
  stats::setNames(found, if (isTRUE(make.names(name) == name)) name else "outcome")
}

# A value for each of the fit's samples. Where it compared subjects, one for each of those will do.
one_outcome <- function(values, fit) {
  subjects <- rownames(fit$model$held_out$x)
  if (fit$settings$compare == "between" && NROW(values) == length(subjects)) {
    places <- if (all(subjects %in% row_names(values))) match(subjects, row_names(values))
    if (is.null(row_names(values))) places <- seq_along(subjects)
    if (!is.null(places)) values <- unname(take_rows(values, places[fit$model$subjects]))
  }
  values <- of_analysed(values, fit)
  if (NROW(values) != fit$data$samples) {
    abort(
      paste0(
        "`outcomes` has ", counted(NROW(values), "value"), ", and `fit` has ",
        counted(fit$data$samples, "sample"), "."
      ),
      "Give each sample a value, with NA where it is unknown, or name the values by their samples."
    )
  }
  values
}

evaluate_outcomes <- function(formula, data, fit) {
  scope <- environment(formula)
  if ("Surv" %in% all.names(formula) && !exists("Surv", scope)) {
    environment(formula) <- list2env(list(Surv = survival_function("Surv")), parent = scope)
  }
  samples <- matrix(0, fit$data$samples, dimnames = list(fit$model$ids, NULL))
  source <- annotate_rows(formula, "outcomes", samples, of_analysed(data, fit))$source
  if (is.null(source) || any(lengths(source$recipe$terms) > 1L)) {
    abort(
      paste("`outcomes` has", if (is.null(source)) "no outcome." else "an interaction."),
      "List the outcomes, as in `~ diagnosis + weight`. Combine groups with interaction()."
    )
  }
  evaluate_calls(source, "outcomes", nrow(samples))
}

# A vector or a sheet may also have the samples that the fit left out. Without names to match by,
# it must have a row for each sample that the fit was given.
of_analysed <- function(value, fit) {
  ids <- fit$model$ids
  names_them <- function(column) all(!is.null(ids), is.null(dim(column))) && all(ids %in% column)
  if (all(is.atomic(value), names_them(row_names(value)), !anyDuplicated(row_names(value)))) {
    return(take_rows(value, match(ids, row_names(value))))
  }
  keys <- c(list(row_names(value)), if (is.data.frame(value)) value)
  given <- fit$data$samples + fit$data$omitted
  by_place <- all(fit$data$omitted > 0L, NROW(value) == given, !vapply(keys, names_them, NA))
  if (by_place) take_rows(value, fit$model$numbers) else value
}
