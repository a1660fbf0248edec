# Data frames, as read.csv() and spreadsheets leave them.

frame_as_table <- function(frame, arg) {
  parts <- split_frame(frame, arg)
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
    arg = arg, values = values, ids = parts$ids, names = names(columns),
    positions = parts$positions, width = parts$width
  )
}

# Separates the sample names from the columns. Blank text becomes NA.
split_frame <- function(frame, arg) {
  columns <- flatten_columns(frame)
  textual <- vapply(columns, is_text, logical(1L))
  columns[textual] <- lapply(columns[textual], blank_as_missing)
  id <- find_id_column(columns)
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
  unique_values <- function(column) !anyDuplicated(column[!is.na(column)])
  # Only an empty row may lack a name.
  names_all_rows <- function(index) {
    unnamed <- is.na(columns[[index]])
    !any(unnamed) || all(vapply(columns, function(column) {
      all(is.na(column[unnamed]))
    }, logical(1L)))
  }
  text <- Filter(function(index) {
    unique_values(columns[[index]]) && names_all_rows(index) &&
      is.null(text_hint(columns[[index]], digits_are_names = TRUE))
  }, which(unname(vapply(columns, is_text, logical(1L)))))
  if (length(text) > 0L) {
    return(if (length(text) == 1L) text)
  }
  first <- columns[[1L]]
  if (is_id_name(names(columns)[1L]) && is.numeric(first) &&
    isTRUE(all(first == round(first), na.rm = TRUE)) &&
    unique_values(first) && names_all_rows(1L)) {
    1L
  }
}

# "X" and "...1" are what R's readers call the header's empty first cell. The
# gene ID1 is no match. The prefixes are a byte-order mark, read as text.
is_id_name <- function(name) {
  name <- sub("^(X\\.U\\.FEFF\\.|X\\.\\.\\.|\u00ef\\.\\.)", "", as_text(name))
  units <- "(sample|subject|patient|animal|mouse|case|record|row)"
  name %in% c("", "X", "...1") ||
    grepl(paste0("^(.*[._ ]id|", units, "?[._ ]?id|", units, "s?)$"), tolower(name))
}

# Says what kept a column of numbers from being read as such, if it is one.
text_hint <- function(column, digits_are_names = FALSE) {
  text <- as_text(column[!is.na(column)])
  is_plain <- !is.na(suppressWarnings(as.numeric(text)))
  has_comma <- grepl("^[-+]?[0-9. ]*[0-9],[0-9,.]+([eE][-+]?[0-9]+)?$", text)
  has_symbol <- grepl("^[^[:alnum:]]{0,2}[0-9][0-9.,'\\h]*[%\\p{Sc}]?$", text, perl = TRUE)
  if (length(text) == 0L || mean(is_plain | has_comma | has_symbol) < 0.5) {
    return(NULL)
  }
  if (any(has_comma)) {
    return(paste0(
      "Values such as ", quoted(text[has_comma][1L]), " look like decimal commas: ",
      "read the file with read.csv2() or `dec = \",\"`. ",
      "If they separate thousands, remove them."
    ))
  }
  if (all(is_plain)) {
    if (digits_are_names && all(grepl("^[0-9]+$", text))) {
      return(NULL)
    }
    return("The text is numbers: convert it with type.convert(, as.is = TRUE).")
  }
  paste0(
    "Among the numbers there is text such as ", listing(unique(text[!is_plain])),
    ". If it marks missing values, pass it as `na.strings` when reading the ",
    "file; otherwise correct those cells."
  )
}

semicolon_hint <- paste(
  "The file seems to be separated by semicolons: read it with read.csv2()",
  "if it has decimal commas, or else with `sep = \";\"`."
)

# Says what is wrong with the layout of the file, if its text shows that.
layout_hint <- function(columns, frame) {
  text <- lapply(Filter(is_text, utils::head(columns, 5L)), as_text)
  if (length(text) == 0L) {
    return(NULL)
  }
  row_names <- if (.row_names_info(frame) > 0L) as_text(rownames(frame))
  separated <- function(mark) {
    any(vapply(c(text, list(row_names)), function(cells) {
      isTRUE(mean(grepl(mark, cells, fixed = TRUE)) > 0.5)
    }, logical(1L)))
  }
  if (separated(";")) {
    return(semicolon_hint)
  }
  if (separated("\t")) {
    return("The file seems to be separated by tabs: read it with read.delim().")
  }
  # A header among the data leaves one early cell that is no number.
  cells <- text[[length(text)]]
  words <- which(!is.na(cells) & is.na(suppressWarnings(as.numeric(cells))))
  if (length(columns) >= max(2L, ncol(frame) - 1L) &&
    length(words) %in% 1:2 && max(words) <= 5L) {
    paste0(
      "Row ", max(words), " holds text across the table, as when a title row ",
      "stands above the header. Read the file with `skip = ", max(words),
      "`, or remove the rows that are not data."
    )
  }
}

reject_columns <- function(columns, arg, frame) {
  kinds <- unique(vapply(columns, function(column) class(column)[1L], ""))
  hints <- unlist(lapply(Filter(is_text, utils::head(columns, 5L)), text_hint))
  abort(
    paste0(
      code(arg), " has ", counted(length(columns), "column"), " of ",
      listing(kinds, quote = identity), " values, not numbers: ",
      listing(names(columns), 5L), "."
    ),
    layout_hint(columns, frame) %||% hints[1L] %||% paste(
      "Remove such columns, or pass them as `covariates`. One text column may",
      "hold the sample names, if each row has a different one."
    )
  )
}
