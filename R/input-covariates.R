# Covariates, blocks and subjects: tables whose `values` are a data frame.

# Columns that are known to be `variables` are no IDs.
as_annotation <- function(value, arg, variables = NULL) {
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
  table$meant <- labels[vapply(table$columns, inherits, NA, "AsIs")]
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
  as_groups(column, where, arg)
}

# A factor vouches for its levels; plain text is checked.
as_groups <- function(column, where, arg) {
  hint <- if (is.character(column) && arg == "covariates") text_hint(column, TRUE)
  if (!is.null(hint)) {
    abort(
      paste(where, "is text that looks like numbers."),
      c(hint, "If it names groups, convert it with factor().")
    )
  }
  text <- as_text(column)
  text[!nzchar(text)] <- NA
  if (is.character(column)) warn_if_alike(unique(text[!is.na(text)]), where)
  text
}

warn_if_alike <- function(groups, where) {
  keys <- gsub("[\\h_]|\\.$", "", tolower(groups), perl = TRUE)
  alike <- groups[keys == keys[anyDuplicated(keys)]]
  if (length(alike) > 0L) {
    warn(
      paste0(where, " has groups that look alike, and count as different: ", listing(alike), "."),
      "Spell each group in one way, or convert the column with factor() if they do differ."
    )
  }
}

# The `terms` and the `design`. The terms carry what predict() needs of a formula.
read_covariates <- function(table) {
  infinite <- do.call(cbind, lapply(table$values, is.infinite))
  if (any(infinite)) reject_infinite(table, infinite)
  terms <- covariate_terms(table$values)
  check_memory(
    64 * nrow(table$values) * sum(pmax(1, lengths(lapply(terms, `[[`, "levels")))),
    "Adjusting for `covariates`", "Use fewer covariates or groups"
  )
  recipe <- table$recipe
  if (!is.null(recipe)) recipe$relative <- relative_calls(recipe, table$source, nrow(table$values))
  list(
    terms = structure(terms, recipe = recipe, term = table$term),
    design = design_matrix(table$values, terms)
  )
}

# How each covariate becomes columns of a design: its levels, or else a centre
# and a scale that keep huge values from costing digits.
covariate_terms <- function(covariates) {
  lapply(covariates, function(column) {
    if (is.character(column)) {
      return(list(levels = unique(column)))
    }
    spread <- max(abs(column - column[1L]))
    varies <- spread > 8 * .Machine$double.eps * abs(column[1L])
    list(centre = column[1L], scale = if (varies) spread else Inf)
  })
}

design_matrix <- function(covariates, terms) {
  do.call(cbind, Map(function(column, term) {
    if (is.null(term$levels)) {
      (column - term$centre) / term$scale
    } else {
      outer(column, term$levels[-1L], `==`) + 0
    }
  }, unname(as.list(covariates)), unname(terms)))
}

# One number for each combination of the columns of `groups`.
group_numbers <- function(groups) {
  number <- function(values) match(values, unique(values))
  number(do.call(paste, unname(lapply(groups, number))))
}

# The user's own value for each of them.
group_labels <- function(groups) {
  if (length(groups) == 1L) groups[[1L]] else do.call(paste, c(unname(groups), sep = ":"))
}
