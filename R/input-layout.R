# Tables that do not have a sample in each row and a variable in each column.

check_layouts <- function(tables) {
  check_orientation(tables$x, tables$y)
  lapply(tables, check_summary_rows)
  lapply(tables[c("x", "y")], doubt_symmetry)
}

check_orientation <- function(x, y) {
  link <- best_link(y, x)
  if (mostly_shared(link$own, link$wanted) && link$likeness != "counter") {
    return(doubt_orientation(x, y, link))
  }
  if (!is.null(link) && length(x$names) > 1L && setequal(x$names, y$names)) {
    abort(
      paste(
        "`x` and `y` have the same column names but different row names,",
        "so their samples seem to be in columns."
      ),
      c(
        paste0("Samples must be rows: pass ", turn_calls(list(x, y)), "."),
        "If the rows are the samples, give both the same row names, or none."
      )
    )
  }
  check_not_turned(x, y)
  check_not_turned(y, x)
}

# Which of the `names` are among the sample `ids`, if most are.
sample_columns <- function(names, ids) {
  if (length(names) > 1L && length(ids) > 1L) {
    made <- unique(c(ids, make.names(ids)))
    found <- which(names %in% made)
    if (length(found) > min(length(names), length(ids)) / 2) found
  }
}

check_not_turned <- function(table, partner) {
  found <- if (!isTRUE(partner$keys[[1L]]$weak) || any(table$names %in% partner$ids)) {
    sample_columns(table$names, partner$ids)
  }
  if (length(found) > 0L) {
    table$positions <- table$positions[min(found):max(found)]
    abort(
      paste0(
        "The column names of ", code(table$arg), " (", shape(dim(table$values)),
        ") are the row names of ", code(partner$arg), " (",
        shape(dim(partner$values)), "), so one has its samples in columns."
      ),
      paste0("Samples must be rows: pass ", turn_calls(list(table)), ".")
    )
  }
}

# t() makes text of a table with a text column, so only its numbers are turned.
turn_calls <- function(tables) {
  paste(collapse = " and ", vapply(tables, function(table) {
    positions <- table$positions
    if (length(positions) >= (table$width %||% 0L)) {
      return(paste0("t(", table$arg, ")"))
    }
    paste0("t(", table$arg, "[, ", min(positions), ":", max(positions), "])")
  }, ""))
}

# For a data frame that was refused. Its text may describe features, if it names no
# sample of the `partner`, and the other columns are named like those samples.
check_features_in_rows <- function(frame, arg, partner) {
  if (length(dim(partner)) != 2L) {
    return(invisible())
  }
  text <- if (is.data.frame(partner)) lapply(Filter(is_text, as.list(partner)), as.character)
  samples <- c(list(rownames(partner)), text)
  labels <- as.list(frame)[unique_text_columns(frame)]
  own <- c(row_names(frame), unlist(lapply(labels, as.character)))
  names_samples <- function(ids) sum(unique(ids) %in% own) > length(ids) / 2
  if (length(own) == 0L || any(vapply(samples, names_samples, NA))) {
    return(invisible())
  }
  numbers <- which(vapply(frame, holds_numbers, NA))
  for (ids in c(samples, list(colnames(partner)))) {
    found <- numbers[sample_columns(names(numbers), ids)]
    if (length(found) > 2L && min(found) > 1L) {
      turned <- list(arg = arg, positions = min(found):max(found), width = ncol(frame))
      abort(
        paste0(
          code(arg), " seems to have samples in columns and features in rows, described by ",
          listing(names(frame)[-turned$positions]), "."
        ),
        paste0("Make one of those the row names, and pass ", turn_calls(list(turned)), ".")
      )
    }
  }
}

# Where both the rows and the columns agree by name, only the values can tell
# which are the features: those differ in level, or else have been centred.
doubt_orientation <- function(x, y, link) {
  stated <- !is.null(x$assay) || !is.null(y$assay)
  if (stated || link$weak > 0L || !mostly_shared(x$names, y$names)) {
    return(invisible())
  }
  if (rows_are_like_features(x$values) || rows_are_like_features(y$values)) {
    doubt(
      paste0(
        "`x` and `y` share both row and column names. The ", nrow(x$values), " rows (",
        listing(x$ids, 2L), ") are taken as samples, but look like features measured on ",
        ncol(x$values), " samples (", listing(x$names, 2L), ")."
      ),
      c(
        paste0("If the columns are the samples, pass ", turn_calls(list(x, y)), "."),
        "If the rows are, give the columns of `y` names of their own."
      )
    )
  }
}

rows_are_like_features <- function(values) {
  rows <- values[evenly(nrow(values), 50L), , drop = FALSE]
  centred <- function(m) isTRUE(all(abs(rowMeans(m, TRUE)) < 1e-3 * rowMeans(abs(m), TRUE)))
  ranks <- rows[, evenly(ncol(rows), 50L), drop = FALSE]
  ranks[] <- rank(ranks, na.last = "keep")
  within_rows <- mean(apply(ranks, 1L, stats::var, na.rm = TRUE), na.rm = TRUE)
  centred(rows) || isTRUE(within_rows < stats::var(c(ranks), na.rm = TRUE) / 2)
}

# At most `most` of the numbers up to `count`, evenly spaced.
evenly <- function(count, most) round(seq.int(1L, count, length.out = min(count, most)))

doubt_symmetry <- function(table) {
  values <- table$values
  mirrors <- function(k) isTRUE(all.equal(values[k, ], values[, k], 1e-6, check.names = FALSE))
  if (nrow(values) == ncol(values) && nrow(values) > 2L &&
    all(vapply(evenly(nrow(values), 10L), mirrors, NA))) {
    doubt(
      paste(
        code(table$arg), "is square and symmetric, like a matrix of distances or correlations,",
        "but its columns are taken as variables."
      ),
      "Pass the table of samples and variables that it was computed from."
    )
  }
}

# A spreadsheet's last row of totals would pass for one extreme sample.
check_summary_rows <- function(table) {
  last <- utils::tail(table$ids, 2L)
  found <- last[grepl("^((grand )?totals?|sum|mean|average):?$", tolower(last))]
  if (length(found) > 0L && !is_sheet(table)) {
    abort(
      paste0(
        code(table$arg), " ends with a row named ", quoted(found[1L]),
        ", which looks like a summary, not a sample."
      ),
      "Remove that row, or rename it if it is a sample."
    )
  }
}
