# Tables whose rows may not be samples, or whose columns are no variables.

# Where both the rows and the columns agree by name, only the values can tell
# which are the features: those differ in their means, or else have been centred.
doubt_orientation <- function(tables, links) {
  x <- tables[[1L]]
  doubts_of(tables[-1L], function(y, link) {
    unstated <- is.null(c(x$assay, y$assay)) && !link$by_position && link$weak == 0L
    named_alike <- unstated && mostly_common(x$names, y$names)
    if (named_alike && (rows_are_like_features(x) || rows_are_like_features(y))) {
      doubt(
        paste0(
          both_tables(link), " share both row and column names. The ", nrow(x$values), " rows (",
          listing(x$ids, 2L), ") are taken as samples, but look like features measured on ",
          ncol(x$values), " samples (", listing(x$names, 2L), ")."
        ),
        c(
          paste0("If the columns are the samples, pass ", turn_calls(list(x, y)), "."),
          paste("If the rows are the samples, give the columns of", code(y$arg), "other names.")
        )
      )
    }
  }, links[names(tables)[-1L]])
}

# So many rows and columns show a table's layout.
layout_sample <- 50L

rows_are_like_features <- function(table) {
  rows <- table$values[evenly(nrow(table$values), layout_sample), , drop = FALSE]
  centred <- function(m) isTRUE(all(abs(rowMeans(m, TRUE)) < 1e-3 * rowMeans(abs(m), TRUE)))
  ranks <- rows[, evenly(ncol(rows), layout_sample), drop = FALSE]
  ranks[] <- rank(ranks, na.last = "keep")
  within_rows <- mean(apply(ranks, 1L, stats::var, na.rm = TRUE), na.rm = TRUE)
  centred(rows) || isTRUE(within_rows < stats::var(c(ranks), na.rm = TRUE) / 2)
}

doubt_symmetry <- function(tables) {
  doubts_of(tables, function(table) {
    values <- table$values
    mirrors <- function(k) isTRUE(all.equal(values[k, ], values[, k], 1e-6, check.names = FALSE))
    square <- nrow(values) == ncol(values) && nrow(values) > 2L
    if (square && is.null(Find(Negate(mirrors), evenly(nrow(values), layout_sample)))) {
      doubt(
        paste(
          code(table$arg), "is square and symmetric, like a matrix of distances or correlations,",
          "but its columns are taken as variables."
        ),
        "Pass the table of samples and variables that it was computed from."
      )
    }
  })
}

# scca() lists them in its printout instead.
doubt_constants <- function(prepared, design, rules) {
  when <- if (!is.null(design$terms)) " (as given, or once adjusted for `covariates`)"
  lines <- unlist(lapply(prepared, function(table) {
    names <- table$left_out$variable[table$left_out$reason == "constant"]
    if (rules$published && length(names) > 0L) {
      what <- counted(length(names), "constant column")
      paste0("Left out ", what, " of ", code(table$arg), when, ": ", listing(names), ".")
    }
  }))
  if (!is.null(lines)) {
    doubt(lines, "Positions in the result still refer to your own columns.", noted = FALSE)
  }
}
