# The columns of data frames, as read.csv(), spreadsheets and haven leave them.

# A table with `columns` in place of `values`, and its IDs as keys. The columns
# that are known to be `variables` are no IDs.
split_frame <- function(frame, arg, variables = NULL) {
  columns <- clean_columns(flatten_columns(frame))
  table <- add_key(list(arg = arg, width = length(columns)), row_names(frame))
  ids <- own_id_columns(columns)
  # Beside row names, text such as "1.5 mg" is a variable that must not get lost.
  measured <- function(column) mean(grepl("^[-+<>]?[0-9]+[.,][0-9]", column)) > 0.5
  if (has_true_names(table)) ids <- ids[!vapply(columns[ids], measured, NA)]
  ids <- ids[!names(columns)[ids] %in% variables]
  for (j in ids) table <- add_column_key(table, columns[[j]], names(columns)[j])
  positions <- setdiff(seq_along(columns), ids)
  columns <- columns[positions]
  c(table, list(columns = columns, names = names(columns), positions = positions))
}

# Blank text, and codes for missing values, become NA.
clean_columns <- function(columns) {
  classed <- vapply(columns, is.object, logical(1L))
  columns[classed] <- lapply(columns[classed], decode)
  textual <- vapply(columns, is_text, logical(1L))
  columns[textual] <- lapply(columns[textual], clean_text)
  columns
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

clean_text <- function(column) {
  text <- as_text(column)
  column[!nzchar(text)] <- NA
  if (all(is.na(column))) rep(NA, length(column)) else read_minus(column)
}

# Word processors set a minus sign that R does not read. Text is numbers if only that kept it
# from being so.
read_minus <- function(values) {
  marked <- is_text(values) && !is.ordered(values) &&
    any(grepl("\u2212", as_text(levels(values) %||% values), fixed = TRUE))
  if (!marked) {
    return(values)
  }
  numbers <- utils::type.convert(gsub("\u2212", "-", as_text(values), fixed = TRUE), as.is = TRUE)
  if (is.numeric(numbers)) with_shape_of(numbers, values) else values
}

with_shape_of <- function(values, object) {
  shape <- intersect(names(attributes(object)), c("dim", "dimnames", "names"))
  `attributes<-`(values, attributes(object)[shape])
}

# A plain vector that keeps its `labels`, with the codes for missing values as NA.
decode <- function(column) {
  if (isS4(column) && inherits(column, "Rle")) {
    return(S4Vectors::decode(column))
  }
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

take_rows <- function(value, rows) {
  if (length(dim(value)) == 2L) {
    return(value[rows, , drop = FALSE])
  }
  structure(value[rows], labels = attr(value, "labels", exact = TRUE))
}
