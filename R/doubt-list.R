# The one list of the checks that only look and warn. Each returns its doubts (see
# doubt-kinds.R), or NULL. Its arguments name what it looks at, among
#   links         how the tables were matched (see match-align.R)
#   tables        the matched tables, as read
#   annotations   the matched covariates, blocks and subjects
#   design, rules, prepared

all_checks <- function() {
  list(
    doubt_orientation, doubt_symmetry, doubt_positions, doubt_row_numbers, doubt_unnamed,
    doubt_spelling, doubt_lone_groups, doubt_slopes, doubt_independence, doubt_depth,
    doubt_constants
  )
}

# Runs the checks that need no more than these `facts`, and returns their notes.
raise_doubts <- function(facts) {
  doubts <- doubts_of(all_checks(), function(check) {
    needs <- names(formals(check))
    if (all(needs %in% names(facts))) do.call(check, facts[needs])
  })
  for (one in doubts) {
    if (one$signal == "message") inform(one$cause, " ", one$remedy) else warn(one$cause, one$remedy)
  }
  unique(vapply(Filter(function(one) one$noted, doubts), `[[`, "", "cause"))
}
