# The one list of the checks that only look and warn. Each returns its doubts (see
# doubt-kinds.R), or NULL. Its arguments name what it looks at, among
#   links         how the tables were matched (see match-align.R)
#   tables        the matched tables, as read
#   annotations   the matched covariates, blocks and subjects
#   analysed      those tables, less any samples that the design fits wholly
#   prepared      the same as prepared, under the `design` and the `rules`
#   misfit        the curves that both still need (see prepare-misfit.R)

all_checks <- function() {
  c(confounding_checks(), list(
    doubt_orientation, doubt_symmetry, doubt_positions, doubt_row_numbers, doubt_unnamed,
    doubt_failed_samples, doubt_text_groups,
    doubt_spelling, doubt_lone_groups, doubt_slopes, doubt_independence, doubt_curves,
    doubt_constants
  ))
}

# Runs the checks that need no more than these `facts`, and returns their `notes`
# and `problems`.
raise_doubts <- function(facts) {
  doubts <- doubts_of(all_checks(), function(check) {
    needs <- names(formals(check))
    if (all(needs %in% names(facts))) do.call(check, facts[needs])
  })
  for (one in doubts) {
    class <- if (!is.null(one$problem)) "sccatest_unreliable"
    if (one$signal == "message") inform(one$cause, " ", one$remedy)
    if (one$signal == "warning") warn(one$cause, one$remedy, class)
  }
  list(
    notes = unique(vapply(Filter(function(one) one$noted, doubts), `[[`, "", "cause")),
    problems = unlist(lapply(doubts, `[[`, "problem"))
  )
}
