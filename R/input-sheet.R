# Where the variables of formulas come from: the sample sheet, or the formula's
# environment. Each is matched to the samples as a table of its row numbers.

# The sheet as a table that keeps its `columns`, or NULL.
read_sheet <- function(data, arg = "data") {
  if (is.null(data)) {
    return(NULL)
  }
  sheet <- unwrap(data, arg)
  if (is.matrix(sheet)) sheet <- as.data.frame(sheet)
  if (is.list(sheet) && !is.object(sheet) && length(unique(lengths(sheet))) == 1L) {
    sheet <- list2DF(sheet)
  }
  if (!is.data.frame(sheet)) reject(arg, "a data frame with a row for each sample", data)
  check_layout(sheet, arg)
  ids <- if (.row_names_info(sheet) > 0L) clean_ids(rownames(sheet))
  c(
    row_table(nrow(sheet), arg, ids %||% split_frame(sheet, arg)$ids),
    list(columns = as.list(sheet), spare = TRUE)
  )
}

row_table <- function(count, arg, ids) list(arg = arg, values = cbind(seq_len(count)), ids = ids)

variable_table <- function(value, name) {
  named <- !is.data.frame(value) || .row_names_info(value) > 0L
  ids <- if (length(dim(value)) < 2L) names(value) else if (named) rownames(value)
  c(row_table(NROW(value), name, clean_ids(ids)), list(columns = stats::setNames(list(value), name)))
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

# The sample data of a Bioconductor object, or NULL.
own_sheet <- function(block) {
  if (inherits(block, "SummarizedExperiment")) {
    SummarizedExperiment::colData(block)
  } else if (inherits(block, "ExpressionSet")) {
    Biobase::pData(block)
  }
}
