# Columns from SPSS, Stata and SAS, as haven reads them.

# A plain vector that keeps its `labels`, with the codes for missing values as NA.
decode <- function(column) {
  if (!inherits(column, "haven_labelled")) {
    return(column)
  }
  values <- stats::setNames(as.vector(unclass(column)), names(column))
  range <- attr(column, "na_range")
  values[values %in% attr(column, "na_values")] <- NA
  if (!is.null(range)) values[which(values >= range[1L] & values <= range[2L])] <- NA
  structure(values, labels = attr(column, "labels", exact = TRUE))
}

# A measurement may have labels for a few special values, and is still one.
has_group_labels <- function(column) {
  labels <- attr(column, "labels", exact = TRUE)
  !is.null(labels) && isTRUE(mean(unique(column[!is.na(column)]) %in% labels) > 0.5)
}

keep_labels <- function(part, whole) {
  attr(part, "labels") <- attr(whole, "labels", exact = TRUE)
  part
}
