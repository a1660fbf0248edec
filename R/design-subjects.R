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

# A covariate stands for subjects if it has this many groups, and they are either
# this small on average or named like people. Fewer groups would allow too few sign
# flips, and large ones are batches, whose samples are independent.
fewest_hidden_subjects <- 10L
largest_hidden_subject <- 5

# The name of the covariate that removes each subject's mean, as in
# `~ person + time`, or NULL.
hidden_subjects <- function(annotations) {
  unit <- if (!is.null(annotations$subjects)) read_subjects(annotations$subjects, "all")$unit
  columns <- Filter(is.character, as.list(annotations$covariates$values))
  counts <- lengths(lapply(columns, unique))
  found <- vapply(seq_along(columns), function(k) {
    if (!is.null(unit)) {
      return(max(combination_numbers(list(unit, columns[[k]]))) == counts[k])
    }
    small <- length(columns[[k]]) <= largest_hidden_subject * counts[k]
    counts[k] >= fewest_hidden_subjects && (small || names_units(names(columns)[k], subject_words))
  }, NA)
  repeated <- counts < lengths(columns)
  if (any(found & repeated)) names(which.max(counts[found & repeated]))
}

# The `annotations`, with that covariate as the innermost term of their subjects.
with_subjects <- function(annotations, name) {
  given <- annotations$subjects
  columns <- c(as.list(given$values), annotations$covariates$values[name])
  annotations$subjects <- list(
    arg = "subjects", values = list2DF(columns), hidden = TRUE,
    term = c(given$term %||% names(given$values), name)
  )
  annotations
}

subject_words <- "subject|patient|participant|person|individual|donor|animal|mouse"

# Whether a name is that of an ID, or one of these `words`, as in "factor(patient_no)".
names_units <- function(name, words) {
  pattern <- paste0("(^|[._ $(])([efips]?id|(", words, ")([._ ]?(id|no|nr|num|number|code))?)[)]?$")
  grepl(pattern, tolower(as_text(name)))
}
