# Covariates, blocks and subjects: tables whose `values` are a data frame. Their
# columns are numbers or text. Those that the user has vouched for, with I() or
# factor(), are listed as `meant`.

# Columns that are known to be `variables` are no IDs.
read_annotation <- function(value, arg, variables = NULL) {
  value <- decode(unwrap(value, arg))
  if (is.data.frame(value)) {
    check_separator(value, arg)
    check_header(value, arg)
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
  labels <- column_labels(table)
  table$meant <- labels[vapply(table$columns, inherits, NA, c("AsIs", "factor"))]
  columns <- Map(check_annotation, table$columns, labels, arg)
  table$values <- list2DF(stats::setNames(columns, labels), NROW(value))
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
      paste0(code(arg), " holds the text ", listing(value), ", not a value for each sample."),
      paste0("To name columns of a sheet, pass it as `data`, and set ", arg, " = ", formula, ".")
    )
  }
}

check_annotation <- function(column, name, arg) {
  where <- paste("Column", quoted(name), "of", code(arg))
  if (is.numeric(column) && has_group_labels(column)) {
    return(as.character(column))
  }
  if (holds_numbers(column) || (arg != "covariates" && is.atomic(column) && !is_text(column))) {
    return(as.double(column))
  }
  if (!is_text(column)) {
    abort(
      paste0(where, " holds ", class(column)[1L], " values."),
      "Convert it with as.numeric() for a trend, or factor() for groups."
    )
  }
  hint <- if (is.character(column) && arg == "covariates") text_hint(column, TRUE)
  if (!is.null(hint)) {
    abort(
      paste(where, "is text that looks like numbers."),
      c(hint, "If it names groups, convert it with factor().")
    )
  }
  text <- as_text(column)
  replace(text, !nzchar(text), NA)
}
