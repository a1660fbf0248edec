# Samples whose assay failed, and that were saved as zeros or as one constant. If
# they failed in both tables, they are lowest in every column, and so make a relation.

# A constant row has failed if chance would give one in fewer than this share of tables.
chance_of_constant_row <- 0.01
# Chance is judged from this share of the other rows, those most like it. All rows
# would make the empty row of a shallow sample seem far less likely than it is.
most_alike <- 0.1
# So many of the other rows are looked at.
compared_rows <- 200L

# The one value of each row, or NA where it has several.
row_constants <- function(values) {
  constants <- rep(NA_real_, nrow(values))
  rows <- seq_len(nrow(values))
  # Each column rules out more rows, and continuous data stops at the second.
  for (column in seq_len(ncol(values))) {
    if (length(rows) == 0L) break
    cells <- values[rows, column]
    constants[rows] <- ifelse(is.na(constants[rows]), cells, constants[rows])
    rows <- rows[is.na(cells) | cells == constants[rows]]
  }
  replace(constants, !seq_along(constants) %in% rows | is.infinite(constants), NA)
}

failed_samples <- function(table) {
  values <- table$values
  constants <- row_constants(values)
  failed <- !is.na(constants)
  # Where most rows are constant, that is how the table is.
  if (!any(failed) || mean(failed) >= 0.5) {
    return(logical(nrow(values)))
  }
  others <- which(!failed)[evenly(sum(!failed), compared_rows)]
  counts <- vapply(others, function(row) count_repeats(values[row, ]), numeric(3L))
  # The chance that a cell is zero, or that it repeats a value that is not.
  chances <- vapply(c("zeros", "repeats"), function(kind) {
    alike <- order(counts[kind, ] / counts["cells", ], decreasing = TRUE)
    alike <- alike[seq_len(ceiling(most_alike * length(others)))]
    (sum(counts[kind, alike]) + 1) / (sum(counts["cells", alike]) + 2)
  }, 0)
  cells <- rowSums(!is.na(values[failed, , drop = FALSE]))
  chance <- ifelse(constants[failed] == 0, chances[1L]^cells, chances[2L]^(cells - 1))
  replace(failed, failed, nrow(values) * chance < chance_of_constant_row)
}

count_repeats <- function(row) {
  row <- row[!is.na(row)]
  rest <- row[row != 0]
  c(cells = length(row), zeros = sum(row == 0), repeats = max(tabulate(match(rest, rest)), 1) - 1)
}

describe_failed <- function(table, failed) {
  value <- unique(row_constants(table$values[failed, , drop = FALSE]))
  paste0(
    "In ", code(table$arg), ", ", counted(sum(failed), "sample"), " (", name_samples(table, failed),
    ") ", if (sum(failed) == 1L) "has" else "have", " the same value in every column (",
    listing(signif(value, 3L), quote = identity), "), as a failed assay would leave."
  )
}

# `matched` is as from match_samples().
drop_failed_samples <- function(matched) {
  failed <- Filter(any, lapply(matched$tables, failed_samples))
  for (name in names(failed)) {
    inform(describe_failed(matched$tables[[name]], failed[[name]]), " Such samples are left out.")
  }
  if (length(failed) > 0L) keep_samples(matched, !Reduce(`|`, failed)) else matched
}
