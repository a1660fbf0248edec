# Any accepted form of a block, as a table: a list of
#   arg        the user's name for it
#   values     a double matrix: the user's own, if it already is one
#   ids        sample names, or NULL
#   names      column names, or NULL
#   positions  where each column of `values` is in the user's object
#   width      how many columns that object has
#   factors    those that became numbers (see input-factors.R), or NULL
#   dropped    the `variable` and `position` of empty columns, or NULL

# Factors are refused, unless `factors` is a list: of those known from a fit.
as_table <- function(block, arg, assay = NULL, factors = NULL) {
  block <- unwrap(block, arg, assay)
  if (is.factor(block) && !is.null(factors)) {
    return(frame_as_table(stats::setNames(list2DF(list(block)), arg), arg, factors, names(block)))
  }
  if (is.data.frame(block)) {
    return(frame_as_table(block, arg, factors))
  }
  check_numeric(block, arg)
  if (length(dim(block)) < 2L) {
    block <- matrix(block, dimnames = list(names(block), NULL))
  }
  if (is.object(block) || !is.double(block)) {
    block <- array(as.double(block), dim(block), unname(dimnames(block)))
  }
  list(
    arg = arg, values = block, ids = clean_ids(rownames(block)),
    names = colnames(block), positions = seq_len(ncol(block)),
    width = ncol(block)
  )
}

# Takes the data out of Bioconductor's and Matrix's containers.
unwrap <- function(block, arg, assay = NULL) {
  if (!isS4(block)) {
    return(block)
  }
  if (inherits(block, "SummarizedExperiment")) {
    count <- length(SummarizedExperiment::assays(block, withDimnames = FALSE))
    names <- SummarizedExperiment::assayNames(block)
    chosen <- choose_assay(assay, names, count, arg)
    return(t(densify(SummarizedExperiment::assay(block, chosen), arg)))
  }
  if (inherits(block, "ExpressionSet")) {
    names <- union("exprs", Biobase::assayDataElementNames(block))
    chosen <- choose_assay(assay, names, length(names), arg)
    return(t(Biobase::assayDataElement(block, names[chosen])))
  }
  if (inherits(block, "DataFrame")) {
    return(as.data.frame(block, optional = TRUE))
  }
  densify(block, arg)
}

densify <- function(block, arg) {
  if (!isS4(block) || length(dim(block)) != 2L) {
    return(block)
  }
  check_memory(
    8 * prod(as.double(dim(block))),
    paste0("A dense copy of ", code(arg), " (", shape(dim(block)), ")"),
    "Keep fewer variables"
  )
  as.matrix(block)
}

choose_assay <- function(assay, names, count, arg) {
  assay <- assay %||% 1L
  index <- if (is.character(assay)) match(assay, names) else assay
  if (!is_number(index) || !index %in% seq_len(count)) {
    abort(
      paste0(code(arg), " has no assay ", shown_value(assay), "."),
      paste0(
        "It has ", counted(count, "assay"),
        if (length(names) > 0L) paste(":", listing(names, 10L)),
        ". Give `assay` a name or number, or a list of two for `x` and `y`."
      )
    )
  }
  index
}

# The assay to take from each block.
check_assay <- function(assay, x, y) {
  if (is.null(assay)) {
    return(list())
  }
  containers <- c("SummarizedExperiment", "ExpressionSet")
  if (!any(vapply(list(x, y), function(block) {
    any(vapply(containers, inherits, logical(1L), x = block))
  }, logical(1L)))) {
    abort(
      "`assay` is set, but neither `x` nor `y` has assays.",
      "Leave it out, unless a block is a SummarizedExperiment or ExpressionSet."
    )
  }
  if (!is.vector(assay) || !length(assay) %in% 1:2) {
    reject("assay", "a name or number, or a list of two for `x` and `y`", assay)
  }
  if (setequal(names(assay), c("x", "y"))) assay <- assay[c("x", "y")]
  stats::setNames(rep_len(as.list(assay), 2L), c("x", "y"))
}

holds_numbers <- function(values) is.numeric(values) || is.logical(values)

check_numeric <- function(block, arg) {
  if (length(dim(block)) > 2L) {
    abort(
      paste0(code(arg), " has ", length(dim(block)), " dimensions."),
      "Pass a table of two, with samples in rows and variables in columns."
    )
  }
  if (is.character(block) || is.factor(block)) {
    abort(
      paste0(code(arg), " holds text or categories, not numbers."),
      c(
        text_hint(block),
        "If as.matrix() or t() made it from a data frame, first move the",
        "text column to the row names. Code categories with model.matrix()."
      )
    )
  }
  if (!holds_numbers(block)) {
    reject(arg, "a numeric matrix, data frame or vector", block)
  }
}

clean_ids <- function(ids) {
  if (is.null(ids)) {
    return(NULL)
  }
  ids <- as_text(ids)
  ids[is.na(ids)] <- ""
  if (any(nzchar(ids))) ids
}

# Trimmed text that is safe for regular expressions, whatever its encoding.
as_text <- function(values) {
  text <- enc2utf8(as.character(values))
  broken <- !validUTF8(text)
  text[broken] <- iconv(text[broken], "UTF-8", "UTF-8", sub = "byte")
  trimws(text, whitespace = "[\\h\\v\ufeff]")
}

shape <- function(dims) paste(dims[1L], "x", dims[2L])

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
  table
}

# Formulas are evaluated anew, on the samples that are kept.
keep_samples <- function(tables, rows) {
  lapply(tables, function(table) {
    table <- keep_rows(table, rows)
    source <- table$source
    if (is.null(source)) {
      return(table)
    }
    source$variables <- lapply(source$variables, take_rows, rows)
    # Its warnings were given the first time.
    suppressWarnings(formula_table(source, table$arg, table$ids, nrow(table$values)))
  })
}
