# Covariates, blocks and subjects: tables whose `values` are a data frame. Their
# columns are numbers or text. Those that the user has vouched for, with I() or
# factor(), are listed as `meant`. If the first was a factor, its `levels` are kept.

# Columns that are known to be `variables` are no IDs.
read_annotation <- function(value, arg, variables = NULL) {
  value <- read_minus(decode(unwrap(value, arg)))
  if (is.data.frame(value)) {
    value <- checked_frame(value, arg)
    table <- split_frame(value, arg, variables)
  } else if (is.atomic(value) && length(dim(value)) <= 2L) {
    columns <- if (is.matrix(value)) {
      lapply(seq_len(ncol(value)), function(j) value[, j])
    } else {
      list(if (is.array(value)) c(value) else value)
    }
    names <- if (is.matrix(value)) colnames(value)
    table <- list(arg = arg, columns = columns, names = names, positions = seq_along(columns))
    table <- add_key(table, row_names(value))
  } else {
    reject(arg, "a formula, or a vector, matrix or data frame with a row for each sample", value)
  }
  labels <- abridge(column_labels(table))
  table$meant <- labels[vapply(table$columns, inherits, NA, c("AsIs", "factor"))]
  columns <- Map(check_annotation, table$columns, labels, arg)
  table$values <- list2DF(stats::setNames(columns, labels), NROW(value))
  table$levels <- if (length(columns) > 0L) levels(table$columns[[1L]])
  table$columns <- NULL
  table
}

# `covariates = "age"` names a column where its values are wanted.
check_not_names <- function(value, arg, samples) {
  named <- is.character(value) && is.null(dim(value)) && length(value) %in% 1:10 &&
    length(value) < samples / 2 && !anyDuplicated(value)
  if (named) {
    formula <- paste("~", paste(as_symbols(value), collapse = " + "))
    if (grepl("^~", value[1L])) formula <- value[1L]
    abort(
      paste0(code(arg), " is the text ", listing(value), ", but needs a value for each sample."),
      paste0("To use columns of a sheet, pass it as `data`, and set ", arg, " = ", formula, ".")
    )
  }
}

check_annotation <- function(column, name, arg) {
  where <- paste("Column", quoted(name), "of", code(arg))
  if (is.numeric(column) && has_group_labels(column)) {
    return(as.character(column))
  }
  # Dates and the like can name blocks or subjects, but are no trend until converted.
  labels_only <- all(arg != "covariates", is.atomic(column), !is_text(column))
  if (holds_numbers(column) || labels_only) {
    return(as.double(column))
  }
  if (!is_text(column)) {
    abort(
      paste0(where, " holds ", class(column)[1L], " values."),
      "Convert it with as.numeric() to fit a trend, or with factor() to fit groups."
    )
  }
  if (arg == "covariates") check_not_numbers(column, where)
  text <- as_text(column)
  replace(text, !nzchar(text), NA)
}

# A factor is meant as groups, unless it is many measurements with a detection limit.
check_not_numbers <- function(column, where) {
  meant <- is_small_factor(column) || (is.factor(column) && is.null(limit_marks(column)))
  hint <- if (!meant) text_hint(column, may_be_codes = TRUE)
  if (!is.null(hint)) {
    abort(
      paste(where, "is text, but looks like numbers."),
      c(hint, "If the values are the names of groups, convert the column with factor().")
    )
  }
}
