# The lists of the checks that only look and warn. Each returns its doubts (see
# doubt-kinds.R), or NULL. Its arguments name what it looks at, among the facts of its list.

#   links         how the tables were matched (see match-align.R)
matching_checks <- function() list(doubt_positions, doubt_row_numbers, doubt_unnamed)

# Made once for the whole study, from the `links`, the `rules`, and
#   tables        the matched tables, as read. There may be more than two.
#   annotations   the matched covariates, blocks, subjects and groups
#   subjects      the subjects as settled, or NULL (see design-subjects.R)
reading_checks <- function() {
  c(list(doubt_orientation, doubt_symmetry, doubt_measured_names), matching_checks(), list(
    doubt_failed_samples, doubt_text_groups, doubt_spelling, doubt_lone_groups, doubt_slopes,
    doubt_people, doubt_independence, doubt_covariate_codes
  ))
}

# Made for each group or link, from its two `tables`, its `annotations`, the `rules`, the `engine`,
# and
#   analysed      those tables, less any samples that the design fits wholly
#   numbers       each such sample's row among the matched ones
#   prepared      the same as prepared, under the `design`
#   misfit        the curves that both still need (see prepare-misfit.R)
design_checks <- function() c(confounding_checks(), list(doubt_curves, doubt_constants))

# Runs the `checks` on these `facts`, and returns their `notes`, `problems` and `suspects`.
raise_doubts <- function(checks, facts) {
  doubts <- doubts_of(checks, function(check) {
    needs <- names(formals(check))
    stopifnot("A check needs a fact that its list does not have." = needs %in% names(facts))
    do.call(check, facts[needs])
  })
  for (one in doubts) {
    class <- if (!is.null(one$problem)) "sccatest_unreliable"
    if (one$signal == "message") inform(one$cause, " ", one$remedy)
    if (one$signal == "warning") warn(one$cause, one$remedy, class)
  }
  list(
    notes = unique(vapply(Filter(function(one) one$noted, doubts), `[[`, "", "cause")),
    problems = gather("problem", doubts), suspects = gather("samples", doubts)
  )
}
