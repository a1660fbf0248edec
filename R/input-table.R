# Any accepted form of a block, as a table: a list of
#   arg        the user's name for it
#   values     a double matrix: the user's own, if it already is one
#   ids        sample names, or NULL
#   keys       all that may name the samples (see input-keys.R)
#   names      column names, or NULL
#   positions  where each column of `values` is in the user's object
#   width      how many columns that object has
#   assay      the name of the assay that a container gave, or NULL
#   factors    those that became numbers (see input-factors.R), or NULL
#   dropped    the `variable` and `position` of empty columns, or NULL

# Factors are refused, unless `factors` is a list: of those known from a fit.
as_table <- function(block, arg, assay = NULL, factors = NULL) {
  held <- unwrap_block(block, arg, assay)
  block <- decode(held$values)
  table <- if (is.data.frame(block)) {
    frame_as_table(block, arg, factors)
  } else if (is.factor(block) && !is.null(factors)) {
    add_key(frame_as_table(stats::setNames(list2DF(list(block)), arg), arg, factors), names(block))
  } else {
    matrix_as_table(block, arg)
  }
  table$assay <- held$assay
  table
}

matrix_as_table <- function(block, arg) {
  check_numeric(block, arg)
  if (length(dim(block)) < 2L) {
    block <- matrix(block, dimnames = list(names(block), NULL))
  }
  if (is.object(block) || !is.double(block)) {
    block <- array(as.double(block), dim(block), unname(dimnames(block)))
  }
  table <- list(
    arg = arg, values = block, names = colnames(block), positions = seq_len(ncol(block)),
    width = ncol(block)
  )
  add_key(table, rownames(block))
}

# A data frame's automatic row names are no names.
row_names <- function(value) {
  if (length(dim(value)) < 2L) {
    names(value)
  } else if (!is.data.frame(value) || .row_names_info(value) > 0L) {
    rownames(value)
  }
}

holds_numbers <- function(values) is.numeric(values) || is.logical(values)

check_numeric <- function(block, arg) {
  if (length(dim(block)) > 2L) {
    abort(
      paste0(code(arg), " has ", length(dim(block)), " dimensions."),
      "Pass a table of two, with samples in rows and variables in columns."
    )
  }
  if (is_text(block)) {
    abort(paste0(code(arg), " holds text or categories, not numbers."), text_block_hint(block))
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
  for (k in seq_along(table$keys)) table$keys[[k]]$ids <- table$keys[[k]]$ids[rows]
  table
}

drop_columns <- function(table, columns) {
  table$values <- table$values[, -columns, drop = FALSE]
  table$positions <- table$positions[-columns]
  table["names"] <- list(table$names[-columns])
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
