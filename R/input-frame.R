# Data frames, as read.csv() and spreadsheets leave them.

frame_as_table <- function(frame, arg, factors = NULL, ids = NULL) {
  parts <- split_frame(frame, arg, vapply(factors, `[[`, "", "variable"))
  parts <- c(parts, list(arg = arg, names = names(parts$columns)))
  if (!is.null(factors)) parts <- expand_factors(parts, factors)
  columns <- parts$columns
  wrong <- !vapply(columns, holds_numbers, logical(1L))
  if (any(wrong)) reject_columns(columns[wrong], arg, frame)
  # read.csv() splits "name;1,5" at the comma, into a row name and a number.
  if (ncol(frame) == 1L && length(parts$ids) > 0L && all(grepl(";", parts$ids, fixed = TRUE))) {
    abort(paste0("The row names of ", code(arg), " all hold a semicolon."), semicolon_hint)
  }
  # Classes such as integer64 store other bits than their numbers.
  classed <- vapply(columns, is.object, logical(1L))
  columns[classed] <- lapply(columns[classed], as.double)
  values <- as.double(unlist(columns, use.names = FALSE))
  dim(values) <- c(nrow(frame), length(columns))
  list(
    arg = arg, values = values, ids = parts$ids %||% clean_ids(ids), names = names(columns),
    positions = parts$positions, width = parts$width, factors = parts$factors
  )
}

# Separates the sample names from the columns. Blank text becomes NA.
split_frame <- function(frame, arg, variables = NULL) {
  columns <- flatten_columns(frame)
  textual <- vapply(columns, is_text, logical(1L))
  columns[textual] <- lapply(columns[textual], blank_as_missing)
  id <- find_id_column(columns)
  if (any(names(columns)[id] %in% variables)) id <- NULL
  if (is.null(id)) {
    ids <- if (.row_names_info(frame) > 0L) rownames(frame)
  } else {
    inform(
      "Using column ", quoted(names(columns)[id]), " of ", code(arg),
      " as its sample names."
    )
    ids <- columns[[id]]
    if (is.double(ids) && !is.object(ids)) {
      ids <- ifelse(is.na(ids), NA, sprintf("%.0f", ids))
    }
  }
  positions <- setdiff(seq_along(columns), id)
  list(
    columns = columns[positions], ids = clean_ids(ids), positions = positions,
    width = length(columns)
  )
}

# A column that is itself a table counts as its own columns.
flatten_columns <- function(frame) {
  columns <- as.list(frame)
  names(columns) <- names(columns) %||% character(length(columns))
  nested <- lengths(lapply(columns, dim)) == 2L
  if (!any(nested)) {
    return(columns)
  }
  pieces <- lapply(seq_along(columns), function(i) {
    if (!nested[i]) {
      return(columns[i])
    }
    inner <- columns[[i]]
    piece <- lapply(seq_len(ncol(inner)), function(j) inner[, j, drop = TRUE])
    suffix <- if (ncol(inner) > 1L) paste0(".", colnames(inner) %||% seq_along(piece))
    stats::setNames(piece, paste0(names(columns)[i], suffix)[seq_along(piece)])
  })
  do.call(c, pieces)
}

is_text <- function(column) is.character(column) || is.factor(column)

blank_as_missing <- function(column) {
  column[!nzchar(as_text(column))] <- NA
  if (all(is.na(column))) rep(NA, length(column)) else column
}

# The one text column of unique values, or else a first column of unique whole
# numbers whose name marks it as row numbers or IDs.
find_id_column <- function(columns) {
  if (length(columns) < 2L) {
    return(NULL)
  }
  text <- Filter(function(index) {
    names_each_row(columns[[index]], columns) &&
      is.null(text_hint(columns[[index]], digits_are_names = TRUE))
  }, which(unname(vapply(columns, is_text, logical(1L)))))
  if (length(text) == 1L) {
    text
  } else if (length(text) == 0L && starts_with_numeric_ids(columns)) {
    1L
  }
}

starts_with_numeric_ids <- function(columns) {
  first <- columns[[1L]]
  is_id_name(names(columns)[1L]) && is.numeric(first) &&
    all(first == round(first), na.rm = TRUE) && names_each_row(first, columns)
}

# Only an empty row may lack a name.
names_each_row <- function(ids, columns) {
  unnamed <- is.na(ids)
  empty_there <- function(column) all(is.na(column[unnamed]))
  !anyDuplicated(ids[!unnamed]) && (!any(unnamed) || all(vapply(columns, empty_there, logical(1L))))
}

# "X" and "...1" are what R's readers call the header's empty first cell. The
# gene ID1 is no match. The prefixes are a byte-order mark, read as text.
is_id_name <- function(name) {
  name <- sub("^(X\\.U\\.FEFF\\.|X\\.\\.\\.|\u00ef\\.\\.)", "", as_text(name))
  units <- "(sample|subject|patient|animal|mouse|case|record|row)"
  name %in% c("", "X", "...1") ||
    grepl(paste0("^(.*[._ ]id|", units, "?[._ ]?id|", units, "s?)$"), tolower(name))
}
