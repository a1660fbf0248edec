# Where the variables of formulas come from: a sample sheet, or else the formula's
# environment. Each is a table that keeps its `columns` as they are, and is
# matched to the samples through its `values`, which are its row numbers.

# The sheets in which to look for the `wanted` variables. The lowest `tier` that has a variable
# gives it: 0 is the user's `data`, 1 the sheets of the `tables`, and 2 those of the experiments
# within a study.
read_sheets <- function(data, tables, wanted, arg = "data", variables = NULL) {
  held <- do.call(c, unname(lapply(tables, `[[`, "sheets")))
  held <- held[!duplicated(lapply(held, `[[`, "sheet"))]
  held <- held[order(vapply(held, `[[`, 0L, "tier"))]
  sheets <- if (!is.null(data)) list(c(read_sheet(data, arg, variables), tier = 0L))
  for (one in held) {
    lower <- Filter(function(sheet) sheet$tier < one$tier, sheets)
    open <- setdiff(wanted, names(sheet_columns(lower)))
    if (length(sheets) == 0L || any(open %in% colnames(one$sheet))) {
      sheet <- read_sheet(one$sheet, paste("sample data of", one$owner), variables)
      sheets <- c(sheets, list(c(sheet, tier = one$tier)))
    }
  }
  stats::setNames(as.list(sheets), sprintf("sheet%d", seq_along(sheets)))
}

sheet_columns <- function(sheets) do.call(c, unname(lapply(sheets, `[[`, "columns")))

# Columns that are known to be `variables` are no IDs.
read_sheet <- function(data, arg, variables) {
  sheet <- unwrap(data, arg)
  if (is.matrix(sheet)) sheet <- as.data.frame(sheet)
  if (is.list(sheet) && !is.object(sheet) && length(unique(lengths(sheet))) == 1L) {
    sheet <- list2DF(sheet)
  }
  if (!is.data.frame(sheet)) reject(arg, "a data frame with a row for each sample", data)
  sheet <- checked_frame(sheet, arg)
  table <- c(variable_table(sheet, arg), role = "sheet")
  table$columns <- columns <- stats::setNames(clean_columns(as.list(sheet)), abridge(names(sheet)))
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
  table <- new_table(name, cbind(seq_len(NROW(value))))
  table$columns <- stats::setNames(list(read_minus(decode(value))), name)
  add_key(table, row_names(value))
}

# The tables that hold what the formulas need.
variable_tables <- function(sources, sheets) {
  outside <- do.call(c, unname(lapply(sources, `[[`, "outside")))
  outside <- outside[!duplicated(names(outside))]
  needs <- unlist(lapply(sources, function(source) source$recipe$needs))
  used <- Filter(function(sheet) any(needs %in% names(sheet$columns)), sheets)
  tables <- c(used, Map(variable_table, outside, names(outside)))
  stats::setNames(tables, sprintf("variables%d", seq_along(tables)))
}

# The values of `needs` for the rows that the matched `tables` have kept.
matched_variables <- function(tables, needs) {
  lapply(stats::setNames(nm = needs), function(name) {
    having <- Filter(function(table) name %in% names(table$columns), tables)
    having <- Filter(function(table) identical(table$tier, having[[1L]]$tier), having)
    values <- lapply(having, function(table) take_rows(table$columns[[name]], table$values[, 1L]))
    Reduce(function(a, b) merge_values(a, b, name, table_args(having)), values)
  })
}

# One variable from two sheets, of which each may lack some samples.
merge_values <- function(a, b, name, sheets) {
  known <- !is.na(a) & !is.na(b)
  plain <- function(values) if (is.numeric(values)) as.double(values) else as_text(values)
  if (length(a) != length(b) || !isTRUE(all.equal(plain(a[known]), plain(b[known])))) {
    abort(
      paste0(
        "The ", listing(sheets, quote = identity), " give different values of ", code(name), "."
      ),
      "Pass the sheet that you mean as `data`, which comes before those of the tables."
    )
  }
  if (is.factor(a)) levels(a) <- union(levels(a), as.character(b[!is.na(b)]))
  a[is.na(a)] <- (if (is.factor(b)) as.character(b) else b)[is.na(a)]
  a
}
