# Tables whose rows may not be samples, or whose columns are no variables.

# Where both the rows and the columns agree by name, the rows are features if they are named like
# genes or taxa, or by their values: those differ in their means, or else have been centred.
doubt_orientation <- function(tables) {
  unstated <- Filter(function(table) is.null(table$assay) && has_true_names(table), tables)
  doubts_of(seq_along(unstated)[-1L], function(k) {
    y <- unstated[[k]]
    x <- Find(function(x) mostly_common(x$names, y$names), unstated[seq_len(k - 1L)])
    both <- if (!is.null(x)) lapply(list(x, y), without_empty_rows)
    named_alike <- !is.null(x) && rows_agree(best_link(both[[2L]], both[[1L]]))
    if (named_alike && any(vapply(both, rows_are_like_features, NA))) {
      doubt(
        paste0(
          code(x$arg), " and ", code(y$arg), " share both row and column names. The ",
          nrow(both[[1L]]$values), " rows (", listing(both[[1L]]$ids, 2L),
          ") are taken as samples, but look like features measured on ",
          ncol(x$values), " samples (", listing(x$names, 2L), ")."
        ),
        c(
          paste0("If the columns are the samples, pass ", turn_calls(list(x, y)), "."),
          paste("If the rows are the samples, give the columns of", code(y$arg), "other names.")
        )
      )
    }
  })
}

without_empty_rows <- function(table) {
  empty <- empty_rows(table)
  if (any(empty)) keep_rows(table, !empty) else table
}

# The identifiers of Ensembl, RefSeq, dbSNP, miRBase, HMDB, and of probes, OTUs and lineages.
feature_names <- paste0(
  "^(ENS[A-Z]*[GTP][0-9]{6}|[NX][MRP]_[0-9]{6}|rs[0-9]{4}|cg[0-9]{8}|HMDB[0-9]{5}|ILMN_[0-9]{5}|",
  "[a-z]{3}-(miR|mir|let)-|(OTU|Otu|ASV)_?[0-9]|[dk]__)|[0-9]_([asx]_)?at$"
)

# So many rows and columns show a table's layout.
layout_sample <- 50L

rows_are_like_features <- function(table) {
  rows <- table$values[evenly(nrow(table$values), layout_sample), , drop = FALSE]
  centred <- function(m) isTRUE(all(abs(rowMeans(m, TRUE)) < 1e-3 * rowMeans(abs(m), TRUE)))
  ranks <- rows[, evenly(ncol(rows), layout_sample), drop = FALSE]
  ranks[] <- rank(ranks, na.last = "keep")
  within_rows <- mean(apply(ranks, 1L, stats::var, na.rm = TRUE), na.rm = TRUE)
  mean(grepl(feature_names, table$ids)) > 0.5 || centred(rows) ||
    isTRUE(within_rows < stats::var(c(ranks), na.rm = TRUE) / 2)
}

doubt_symmetry <- function(tables) {
  doubts_of(tables, function(table) {
    values <- without_empty_rows(table)$values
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

# `row.names = 1` makes names of a first column of measurements. Names that look like numbers are
# names after all if another table has them too.
doubt_measured_names <- function(tables, annotations) {
  given <- c(tables, Filter(function(table) is.null(table$source), annotations))
  doubts_of(seq_along(given), function(k) {
    ids <- Find(function(key) is.null(key$column), given[[k]]$keys)$ids
    decimals <- mean(grepl("^-?[0-9]+[.,][0-9]{2,}(e[-+][0-9]+)?$", ids))
    elsewhere <- function(table) any(vapply(table$keys, \(key) mostly_common(key$ids, ids), NA))
    if (isTRUE(decimals > 0.5) && !any(vapply(given[-k], elsewhere, NA))) {
      doubt(
        paste0(
          "The row names of ", code(given[[k]]$arg), " (", listing(ids, 2L),
          ") look like measurements, so a first variable may have been lost to `row.names = 1`."
        ),
        c(
          "Read the file without `row.names`, or set it to the column of sample names.",
          "If they do name the samples, pass them as a column `id` of text, such as \"s1.25\"."
        )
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
