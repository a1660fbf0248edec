# Tables that may each lack some of the samples.

# The `tables` of measurements and their own sheets, each with an empty row for every sample that
# only the others have. One whose names cannot be matched for certain stays as it is, and must have
# all samples. So must the user's annotations.
pad_tables <- function(tables) {
  everyone <- character()
  named <- list()
  may_lack <- function(table) is_measured(table) || isTRUE(table$tier > 0L)
  for (name in names(Filter(may_lack, tables))) {
    key <- shared_key(tables[[name]], Filter(is_measured, tables[names(tables) != name]))
    ids <- key$ids
    if (!isFALSE(key$weak) || anyDuplicated(ids)) next
    found <- if (length(everyone) > 0L) compare_names(ids, everyone)
    if (identical(found$likeness, "affix")) next
    if (identical(found$likeness, "spelling")) {
      known <- match(found$own, found$wanted)
      ids <- ifelse(is.na(known), ids, everyone[known])
    }
    named[[name]] <- ids
    if (is_measured(tables[[name]])) everyone <- union(everyone, ids)
  }
  lacking <- names(Filter(function(ids) !all(everyone %in% ids), named))
  tables[lacking] <- Map(function(table, ids) {
    table$values <- table$values[match(everyone, ids), , drop = FALSE]
    table$moved <- is.unsorted(match(ids, everyone), na.rm = TRUE)
    table$keys <- NULL
    add_key(table, everyone, vouched = TRUE)
  }, tables[lacking], named[lacking])
  tables
}

# Of a table's keys, the one that best links it to any of the `others`.
shared_key <- function(table, others) {
  keys <- do.call(c, unname(lapply(others, `[[`, "keys")))
  link <- if (length(table$keys) > 1L) best_link(table, list(keys = keys))
  if (isTRUE(link$common > 0L)) link$keys[[2L]] else table$keys[[1L]]
}
