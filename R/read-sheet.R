# Where the variables of formulas come from: the sample sheet, or the formula's
# environment. Each is a table that keeps its `columns` as they are, and is
# matched to the samples through its `values`, which are its row numbers.

# Columns that are known to be `variables` are no IDs.
read_sheet <- function(data, arg = "data", variables = NULL) {
  if (is.null(data)) {
    return(NULL)
  }
  sheet <- unwrap(data, arg)
  if (is.matrix(sheet)) sheet <- as.data.frame(sheet)
  if (is.list(sheet) && !is.object(sheet) && length(unique(lengths(sheet))) == 1L) {
    sheet <- list2DF(sheet)
  }
  if (!is.data.frame(sheet)) reject(arg, "a data frame with a row for each sample", data)
  sheet <- checked_frame(sheet, arg)
  table <- c(variable_table(sheet, arg), role = "sheet")
  table$columns <- columns <- clean_columns(as.list(sheet))
  table$names <- names(columns)
  table$positions <- seq_along(columns)
  absent <- lapply(Filter(function(column) is.atomic(column) && !is.array(column), columns), is.na)
  table$values[Reduce(`&`, absent)] <- NA
  ids <- union(own_id_columns(columns), unique_text_columns(columns))
  for (j in ids[!names(columns)[ids] %in% variables]) {
    table <- add_column_key(table, columns[[j]], names(columns)[j])
  }
  table
}

variable_table <- function(value, name) {
  table <- list(
    arg = name, values = cbind(seq_len(NROW(value))),
    columns = stats::setNames(list(decode(value)), name)
  )
  add_key(table, row_names(value))
}

# The tables that hold what the formulas need.
variable_tables <- function(sources, sheet) {
  outside <- do.call(c, unname(lapply(sources, `[[`, "outside")))
  outside <- outside[!duplicated(names(outside))]
  tables <- Map(variable_table, outside, names(outside))
  needs <- unlist(lapply(sources, function(source) source$recipe$needs))
  if (any(needs %in% names(sheet$columns))) tables <- c(list(sheet), tables)
  stats::setNames(tables, sprintf("variables%d", seq_along(tables)))
}

# The values of `needs` for the rows that the matched `tables` have kept.
matched_variables <- function(tables, needs) {
  do.call(c, lapply(unname(tables), function(table) {
    lapply(table$columns[intersect(needs, names(table$columns))], take_rows, table$values[, 1L])
  }))
}
