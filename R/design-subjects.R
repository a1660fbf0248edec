# Subjects, which may be nested or crossed, and may hide among the covariates.

# Each sample's `unit`, the smallest set that is independent of all others: samples
# belong together if any term of `subjects` ties them, directly or not. Also the
# unit's `name`, and each sample's `labels`, which for changes within subjects are
# those of the innermost sets.
read_subjects <- function(table, compare) {
  columns <- as.list(table$values)
  labels <- table$term %||% names(columns)
  terms <- split(columns, factor(labels, unique(labels)))
  sets <- lapply(terms, combination_numbers)
  unit <- sets[[1L]]
  repeat {
    joined <- Reduce(function(unit, set) stats::ave(unit, set, FUN = min), sets[-1L], unit)
    if (identical(joined, unit)) break
    unit <- stats::ave(joined, sets[[1L]], FUN = min)
  }
  unit <- match(unit, unique(unit))
  outermost <- Position(function(set) identical(set, unit), sets)
  labels <- combination_labels(if (is.na(outermost)) columns else terms[[outermost]])
  list(
    unit = unit, name = if (is.na(outermost)) names(terms) else names(terms)[outermost],
    labels = if (compare == "within") combination_labels(columns) else labels[match(unit, unit)]
  )
}

# The subjects of the whole study, which hold in every part of it. They are NULL, or a table of
# each sample's `unit` and `label`, with the unit's `name`, what to `compare`, any formula's `call`,
# and the covariate in which they were `hidden`. Settled subjects stay as they are.
settle_subjects <- function(annotations, rules) {
  given <- annotations$subjects
  if (!is.null(given$compare)) {
    return(given)
  }
  compare <- rules$compare
  open <- compare == "all" || (compare == "within" && is.null(given))
  hidden <- if (open) hidden_subjects(annotations, rules$hidden)
  if (!is.null(hidden)) {
    inform(
      "Covariate ", quoted(hidden), " removes the mean of each of its many groups, so they are ",
      "taken as subjects, and changes within them are compared, as with `compare = \"within\"`."
    )
    compare <- "within"
  } else if (is.null(given)) {
    return(check_no_comparison(compare))
  }
  found <- read_subjects(list(
    values = c(as.list(given$values), annotations$covariates$values[hidden]),
    term = c(given$term %||% names(given$values), hidden)
  ), compare)
  c(new_table("subjects", data.frame(unit = found$unit, label = found$labels)), list(
    name = found$name, compare = compare, call = given$source$call, hidden = hidden
  ))
}

check_no_comparison <- function(compare) {
  if (compare != "all") {
    abort(
      paste0("`compare = ", quoted(compare), "` needs `subjects`."),
      "Say whose each sample is, as in `subjects = ~ patient`, or leave `compare` at \"all\"."
    )
  }
}

# A covariate stands for subjects if it has this many groups, and they are this small on
# average. Fewer groups would allow too few sign flips, and large ones are batches, whose
# samples are independent.
fewest_hidden_subjects <- 10L
largest_hidden_subject <- 5

# The name of the covariate that removes each subject's mean, as in `~ person + time`, or NULL.
# One that is `known` from an earlier fit does so with groups of any size.
hidden_subjects <- function(annotations, known = NULL) {
  unit <- if (!is.null(annotations$subjects)) read_subjects(annotations$subjects, "all")$unit
  columns <- Filter(is.character, as.list(annotations$covariates$values))
  counts <- lengths(lapply(columns, unique))
  found <- if (is.null(unit)) {
    small <- lengths(columns) <= largest_hidden_subject * counts
    (counts >= fewest_hidden_subjects & small) | names(columns) %in% known
  } else {
    vapply(columns, function(column) max(combination_numbers(list(unit, column))), 0L) == counts
  }
  found <- found & counts < lengths(columns)
  if (any(found)) names(which.max(counts[found]))
}
