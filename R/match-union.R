# Tables that may each lack some of the samples.

# The `tables`, each with an empty row for every sample that only the others have. A table
# whose names cannot be matched for certain stays as it is, and must have all samples.
pad_tables <- function(tables) {
  everyone <- character()
  named <- list()
  for (name in names(tables)) {
    ids <- tables[[name]]$ids
    if (!has_true_names(tables[[name]]) || anyDuplicated(ids)) next
    found <- if (length(everyone) > 0L) compare_names(ids, everyone)
    if (identical(found$likeness, "affix")) next
    if (identical(found$likeness, "spelling")) {
      known <- match(found$own, found$wanted)
      ids <- ifelse(is.na(known), ids, everyone[known])
    }
    named[[name]] <- ids
    everyone <- union(everyone, ids)
  }
  lacking <- names(named)[lengths(named) < length(everyone)]
  tables[lacking] <- Map(function(table, ids) {
    table$values <- table$values[match(everyone, ids), , drop = FALSE]
    table$keys <- NULL
    add_key(table, everyone, vouched = TRUE)
  }, tables[lacking], named[lacking])
  tables
}
