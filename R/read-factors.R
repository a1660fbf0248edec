# Factors among the variables of a table, for scca(). Each is described by
#   variable, position   the user's column
#   levels, ordered      the levels that occur, and whether they have an order
#   coding               the value of each level (rows) in each new column

describe_factor <- function(column, variable, position) {
  counts <- table(droplevels(column))
  levels <- names(counts)
  coding <- if (is.ordered(column)) {
    matrix(cumsum(counts) - (counts - 1) / 2, dimnames = list(NULL, variable))
  } else {
    shown <- if (length(levels) == 2L) 2L else seq_along(levels)
    structure(
      outer(levels, levels[shown], `==`) + 0,
      dimnames = list(NULL, paste0(variable, "=", levels[shown]))
    )
  }
  list(
    variable = variable, position = position, levels = levels, ordered = is.ordered(column),
    coding = coding
  )
}

# Replaces the factors among the `columns` of `table` by numbers. Those that are
# `known` from a fit are coded as they were there.
expand_factors <- function(table, known) {
  columns <- table$columns
  labels <- column_labels(table)
  fitted <- match(labels, vapply(known, `[[`, "", "variable"))
  found <- which(!is.na(fitted) | vapply(columns, is_category, logical(1L)))
  if (length(found) == 0L) {
    return(table)
  }
  if (length(known) == 0L) check_not_long(columns, table$arg)
  table$factors <- lapply(found, function(j) {
    if (is.na(fitted[j])) {
      return(describe_factor(columns[[j]], labels[j], table$positions[j]))
    }
    known[[fitted[j]]]
  }) |> unname()
  pieces <- lapply(seq_along(columns), function(j) columns[j])
  pieces[found] <- Map(function(column, factor) {
    if (isTRUE(factor$selected)) as_fitted(as.character(column), factor$levels, factor$variable)
    as.list(as.data.frame(factor$coding[match(column, factor$levels), , drop = FALSE]))
  }, columns[found], table$factors)
  table$columns <- do.call(c, pieces)
  table$names <- names(table$columns)
  table$positions <- rep(table$positions, lengths(pieces))
  table
}

# New rows may hold only the `levels` of a fit, or finite numbers if it had none.
as_fitted <- function(column, levels, name) {
  values <- if (is.null(levels)) suppressWarnings(as.double(column)) else as.character(column)
  seen <- if (is.null(levels)) is.finite(values) else values %in% levels
  strange <- column[!is.na(column) & !seen]
  if (length(strange) > 0L) {
    abort(
      paste0(
        "In the new samples ", quoted(name), " has ", listing(unique(strange)),
        ", which the test did not see."
      ),
      paste0(
        "Keep only the samples in which it is ",
        if (is.null(levels)) "a finite number" else paste("one of", listing(levels, 10L)), "."
      )
    )
  }
  values
}
