# The one pipeline, from the user's objects to a study: its prepared `tables`, its
# `design`, its `rules`, the count of the samples that were `omitted`, and the `notes`
# that its printout must repeat.
#
# The rules are what differs between the functions:
#   published   whether the data are taken as the paper takes them: no factors, no
#               column left out but constant ones, and no copy if none is needed
#   missing     see keep_usable_samples()
#   turn        whether residuals become independent rows; see design-adjustment.R
#   transform, compare

scca_rules <- function(transform, compare) {
  list(
    published = FALSE, missing = "fill", turn = FALSE,
    compare = check_choice(compare, "compare", c("all", "within", "between")),
    transform = check_choice(transform, "transform", c("rank", "none"))
  )
}

published_rules <- function(transform, na_action, turn = TRUE) {
  list(
    published = TRUE, transform = check_choice(transform, "transform", c("none", "rank")),
    missing = check_na_action(na_action), turn = turn, compare = "all"
  )
}

check_na_action <- function(na_action) {
  # Bioconductor masks na.omit by an S4 generic of that name.
  given <- if (is.character(na_action)) na_action else attr(na_action, "generic")
  is_action <- function(name) {
    identical(sub("^.*::", "", as.vector(given)), name) ||
      identical(na_action, getExportedValue("stats", name))
  }
  if (!is_action("na.omit") && !is_action("na.fail")) {
    abort(
      "`na.action` must be na.fail or na.omit.",
      "Missing values are never imputed or passed on; fill them in beforehand."
    )
  }
  if (is_action("na.omit")) "omit" else "refuse"
}

# `annotations` is a named list of the user's covariates, blocks or subjects.
read_study <- function(x, y, annotations, data, assay, rules, engine) {
  if (missing(x) || missing(y)) {
    abort(
      paste0(code(if (missing(x)) "x" else "y"), " is missing."),
      "Pass two tables, `x` and `y`, with the same samples in their rows."
    )
  }
  factors <- if (!rules$published) list(x = list(), y = list())
  tables <- read_tables(list(x = x, y = y), assay, factors)
  prepare_study(match_samples(tables, annotations, data, contents(x)$sheet), rules, engine)
}

# `matched` is as from match_samples().
prepare_study <- function(matched, rules, engine) {
  given <- row_count(matched$tables)
  matched <- keep_comparable_samples(keep_usable_samples(matched, rules$missing), rules$compare)
  samples <- row_count(matched$tables)
  check_enough_rows(samples)
  design <- new_design(matched$annotations, samples, rules)
  if (rules$published) {
    check_enough_rows(samples, ncol(design$row_adjustment$basis))
  } else {
    check_room(design)
    bytes <- vapply(matched$tables, function(table) prepared_bytes(table$values, design), 0)
    check_memory(sum(bytes), "A prepared copy of the tables", "Keep fewer variables")
  }
  tables <- lapply(matched$tables, prepare_table, design, rules, engine)
  notes <- raise_doubts(c(matched, list(design = design, rules = rules, prepared = tables)))
  list(tables = tables, design = design, rules = rules, omitted = given - samples, notes = notes)
}
