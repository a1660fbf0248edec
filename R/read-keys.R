# What may name a table's samples. Each of its `keys`, best first, is a list of
#   ids      a name for each row
#   column   the column that they are from, or NULL for row names
#   weak     whether they may be mere row numbers

add_key <- function(table, ids, column = NULL, vouched = FALSE) {
  if (is.numeric(ids) && !is.object(ids)) ids <- ifelse(is.na(ids), NA, sprintf("%.0f", ids))
  ids <- replace(as_text(ids), is.na(ids), "")
  if (!any(nzchar(ids))) {
    return(table)
  }
  key <- list(ids = ids, column = column, weak = !vouched && like_row_numbers(ids))
  table$keys <- c(table$keys, list(key))
  table$keys <- table$keys[order(vapply(table$keys, `[[`, NA, "weak"))]
  table$ids <- table$keys[[1L]]$ids
  table
}

# Makes a key of a column that is not to be analysed, and says so.
add_column_key <- function(table, ids, column, vouched = !is_blank_name(column)) {
  table <- add_key(table, ids, column, vouched)
  if (is_sheet(table)) {
    return(table)
  }
  where <- paste(quoted(column), "of", code(table$arg))
  if (identical(table$keys[[1L]]$column, column) || identical(table$ids, ids)) {
    inform("Column ", where, " is used as the sample names.")
  } else {
    inform("Column ", where, " only labels the rows, and is not analysed.")
  }
  table
}

key_columns <- function(table) unlist(lapply(table$keys, `[[`, "column"))

has_true_names <- function(table) isFALSE(table$keys[[1L]]$weak)

# Filtering seldom keeps fewer than one row in a hundred, or starts ten times
# later than its usual step.
sparsest_filter <- 100
latest_start <- 10

# What sorting or filtering leaves of a data frame's automatic row names: small
# whole numbers that start about as near to zero as they are to each other.
like_row_numbers <- function(ids) {
  ids <- ids[nzchar(ids)]
  is_number <- function(text) grepl("^(0|[1-9][0-9]*)$", text)
  if (length(ids) == 0L || !is_number(ids[1L]) || !all(is_number(ids))) {
    return(FALSE)
  }
  ends <- range(as.numeric(ids))
  ends[1L] * length(ids) <= latest_start * ends[2L] && ends[2L] <= sparsest_filter * length(ids)
}

counts_from <- function(ids, first) identical(ids, as.character(seq_along(ids) + (first - 1L)))

is_automatic <- function(key) key$weak && counts_from(key$ids, 1L)

# The columns that are IDs on a table's own evidence: its one text column of
# unique values, and a first column of unique whole numbers that is named as one.
own_id_columns <- function(columns) {
  if (length(columns) < 2L) {
    return(integer())
  }
  text <- unique_text_columns(columns)
  if (length(text) > 1L) {
    return(integer())
  }
  c(text, if (starts_with_ids(columns, length(text) > 0L)) 1L)
}

# A first column X is a coordinate if Y follows. Beside text names it may hold only row numbers.
starts_with_ids <- function(columns, has_text_names) {
  first <- columns[[1L]]
  name <- names(columns)[1L]
  if (!is_id_name(name) || identical(names(columns)[1:2], c("X", "Y")) || !is_whole(first)) {
    return(FALSE)
  }
  names_each_row(first, columns) &&
    (!has_text_names || !is_blank_name(name) || like_row_numbers(first[!is.na(first)]))
}

unique_text_columns <- function(columns) {
  Filter(function(index) {
    column <- columns[[index]]
    !is.ordered(column) && names_each_row(column, columns) &&
      is.null(text_hint(column, may_be_codes = TRUE)) && !is_short_mixture(column)
  }, which(vapply(columns, is_text, NA, USE.NAMES = FALSE)))
}

# In a few rows, numbers and marks such as "n/a" can all differ by chance.
is_short_mixture <- function(column) {
  length(column) <= few_levels && length(unique(is.na(as_numbers(as_text(column))))) == 2L
}

# Only an empty row may lack a name.
names_each_row <- function(ids, columns) {
  unnamed <- is.na(ids)
  empty_there <- function(column) all(is.na(column[unnamed]))
  !anyDuplicated(ids[!unnamed]) && (!any(unnamed) || all(vapply(columns, empty_there, logical(1L))))
}

# The prefixes are a byte-order mark, read as text.
without_mark <- function(name) sub("^(X\\.U\\.FEFF\\.|X\\.\\.\\.|\u00ef\\.\\.)", "", as_text(name))

# What R's readers call the header's empty first cell.
is_blank_name <- function(name) without_mark(name) %in% c("", "X", "...1")

# The gene ID1 is no match.
is_id_name <- function(name) {
  units <- "(sample|subject|patient|animal|mouse|case|record|row)"
  is_blank_name(name) |
    grepl(paste0("^(.*[._ ]id|", units, "?[._ ]?id|", units, "s?)$"), tolower(without_mark(name)))
}
