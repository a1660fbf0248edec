# The empty rows and columns that spreadsheets leave.

check_has_data <- function(table) {
  values <- table$values
  if (nrow(values) == 0L || ncol(values) == 0L) {
    lacking <- if (nrow(values) == 0L) "rows" else "columns"
    abort(
      paste0(code(table$arg), " has no data, since it has no ", lacking, "."),
      "Pass a table with samples in rows and variables in columns.", no_numbers
    )
  }
  if (all(empty_rows(table))) {
    abort(
      paste0("All values of ", code(table$arg), " are missing."),
      "Look at it with head(), and check how its file was read.", no_numbers
    )
  }
  table
}

drop_empty_columns <- function(table) {
  values <- check_has_data(table)$values
  suspects <- which(is.na(values[1L, , drop = FALSE]))
  empty <- Filter(function(column) all(is.na(values[, column])), suspects)
  if (length(empty) == 0L) {
    return(table)
  }
  inform(
    "Left out ", counted(length(empty), "empty column"), " of ", code(table$arg),
    ": ", listing(column_labels(table, empty)), "."
  )
  table$dropped <- rbind(table$dropped, data.frame(
    variable = column_labels(table, empty), position = table$positions[empty]
  ))
  drop_columns(table, empty)
}

# An empty row is only a spreadsheet's filler if no other table has data for
# that sample. Otherwise it is missing values, and dropping it could shift the
# rows of one table against the others.
drop_empty_rows <- function(tables) {
  empty <- lapply(tables, empty_rows)
  has_data_for <- function(partner, partner_empty, table) {
    if (any(setdiff(table$ids, "") %in% partner$ids)) {
      table$ids %in% setdiff(partner$ids[!partner_empty], "")
    } else if (length(partner_empty) == nrow(table$values)) {
      !partner_empty
    } else {
      FALSE
    }
  }
  Map(function(table, filler) {
    if (any(filler)) {
      elsewhere <- Map(has_data_for, tables, empty, list(table))
      filler <- filler & !Reduce(`|`, elsewhere)
    }
    if (!any(filler)) {
      return(table)
    }
    inform("Left out ", counted(sum(filler), "empty row"), " of ", code(table$arg), ".")
    keep_rows(table, !filler)
  }, tables, empty)
}
