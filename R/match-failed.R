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
  if (!any(failed) || isTRUE(table$vouched) || sum(failed) >= sum(!empty_rows(table)) / 2) {
    return(logical(nrow(values)))
  }
  others <- which(!failed & !empty_rows(table))
  others <- others[evenly(length(others), compared_rows)]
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

keeping_remedy <- function(table) {
  paste0(
    "If they are real, as flat copy numbers may be, keep them by passing ",
    if (is.null(table$assay)) {
      paste0("I(", table$arg, ").")
    } else {
      "that assay as a matrix with the samples in its rows, wrapped in I()."
    }
  )
}

# `matched` is as from match_samples(). Among `partial` tables, the others keep such a sample.
drop_failed_samples <- function(matched) {
  failed <- Filter(any, lapply(matched$tables, failed_samples))
  for (name in names(failed)) {
    table <- matched$tables[[name]]
    inform(
      describe_failed(table, failed[[name]]), " Such samples are left out. ", keeping_remedy(table)
    )
    if (isTRUE(matched$partial)) matched$tables[[name]]$values[failed[[name]], ] <- NA
  }
  if (length(failed) == 0L || isTRUE(matched$partial)) {
    return(matched)
  }
  keep_samples(matched, !Reduce(`|`, failed))
}
