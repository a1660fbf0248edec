# What every object of the user's becomes. A table is a list of
#   arg        the user's name for it
#   role       "measurements" for `x` and `y`, "sheet" for `data`, or else NULL
#   values     a double matrix, which is the user's own if it already is one. For
#              covariates, blocks and subjects it is a data frame.
#   ids        sample names, or NULL
#   keys       all that may name the samples (see read-keys.R)
#   names      column names, or NULL
#   positions  where each column of `values` is in the user's object
#   width      how many columns that object has
#   assay      the names that lead to the assay that a container gave, or NULL
#   sheets     that container's sample sheets (see read-sheet.R)
#   vouched    whether it was wrapped in I(), so that none of its samples counts as failed
#   factors    those that became numbers (see read-factors.R), or NULL
#   censored   the marks of values beyond a detection limit (see read-limits.R), or NULL
#   dropped    the `variable` and `position` of empty columns, or NULL

new_table <- function(arg, values, names = colnames(values), positions = seq_len(ncol(values)),
                      width = ncol(values)) {
  list(arg = arg, values = values, names = names, positions = positions, width = width)
}

table_args <- function(tables) vapply(tables, `[[`, "", "arg")

assay_label <- function(table) if (!is.null(table$assay)) paste(table$assay, collapse = "/")

# A factor of at most so many levels is meant as one, whatever they look like.
few_levels <- 10L

is_small_factor <- function(column) is.factor(column) && nlevels(column) <= few_levels

is_measured <- function(table) identical(table$role, "measurements")

is_sheet <- function(table) identical(table$role, "sheet")

# A data frame's automatic row names are no names.
row_names <- function(value) {
  if (length(dim(value)) < 2L) {
    names(value)
  } else if (!is.data.frame(value) || .row_names_info(value) > 0L) {
    rownames(value)
  }
}

# Column names, with one made up from the position wherever it is missing.
column_labels <- function(table, columns = seq_along(table$positions)) {
  labels <- table$names[columns] %||% character(length(columns))
  missing <- is.na(labels) | !nzchar(labels)
  labels[missing] <- paste0(table$arg, table$positions[columns][missing])
  labels
}

keep_rows <- function(table, rows) {
  table$values <- table$values[rows, , drop = FALSE]
  table["ids"] <- list(table$ids[rows])
  for (k in seq_along(table$keys)) table$keys[[k]]$ids <- table$keys[[k]]$ids[rows]
  table
}

drop_columns <- function(table, columns) {
  table$values <- table$values[, -columns, drop = FALSE]
  table$positions <- table$positions[-columns]
  table["names"] <- list(table$names[-columns])
  table
}

empty_rows <- function(table) {
  values <- table$values
  empty <- seq_len(nrow(values))
  # Each column rules out more rows, and clean data stops at the first.
  for (column in seq_len(ncol(values))) {
    if (length(empty) == 0L) break
    empty <- empty[is.na(values[empty, column])]
  }
  seq_len(nrow(values)) %in% empty
}

# Where the first TRUE of a logical matrix is, in the user's terms.
first_place <- function(table, found) {
  place <- arrayInd(which.max(found), dim(found))
  id <- table$ids[place[1L]]
  paste0(
    if (isTRUE(nzchar(id))) paste("sample", quoted(id)) else paste("row", place[1L]),
    ", column ", quoted(column_labels(table, place[2L]))
  )
}

reject_infinite <- function(table, infinite) {
  abort(
    paste0(
      code(table$arg), " has ", counted(sum(infinite), "infinite value"),
      ". The first is in ", first_place(table, infinite), "."
    ),
    if (is.null(table$censored)) {
      "If they come from log(0), use log1p(), or add a small number before you take the logarithm."
    } else {
      "A value beyond a detection limit counts as one where ranks are not used. Give it a number."
    }
  )
}
