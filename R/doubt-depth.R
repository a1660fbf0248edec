# In tables of counts, every column rises with the depth to which a sample was
# read. If the depths go together, so do all the columns of `x` and `y`.

doubt_depth <- function(tables, design, rules) {
  x <- tables[[1L]]$values
  y <- tables[[2L]]$values
  if (!may_be_counts(x) || !may_be_counts(y)) {
    return(invisible())
  }
  rows <- evenly(nrow(x), 1000L)
  totals <- lapply(list(x, y), count_totals, rows)
  if (!all(vapply(totals, is_depth, NA))) {
    return(invisible())
  }
  depths <- cbind(totals[[1L]][, "all"], totals[[2L]][, "all"])
  # Counts rise in line with the depth, and their normal scores with its logarithm.
  ranked <- rules$transform == "rank"
  uncovered <- is.null(design$terms) ||
    go_together(if (ranked) log1p(depths) else depths, design$covariates[rows, , drop = FALSE])
  if (uncovered && go_together(log1p(depths))) {
    doubt(
      paste0(
        "`x` and `y` hold counts whose row totals go together (correlation ",
        fixed(stats::cor(log1p(depths))[1L, 2L], 2L),
        "), so sequencing depth alone may relate them."
      ),
      c(
        paste0(
          "Divide each row by its total, as in x / rowSums(x), or add ",
          if (ranked) "log(rowSums(x)) + log(rowSums(y))" else "rowSums(x) + rowSums(y)",
          " to `covariates`."
        ),
        if (!ranked) "Shallow samples stay noisier, which scca() allows for."
      )
    )
  }
}

# Totals that owe their spread to one large column are no depth.
is_depth <- function(totals) !is.null(totals) && go_together(log1p(totals[, c("odd", "even")]))

are_counts <- function(values) is_whole(values) && all(values >= 0, na.rm = TRUE)

may_be_counts <- function(values) {
  ncol(values) >= 4L && are_counts(values[evenly(length(values), 50L)])
}

# The row totals of up to 500 columns, and of each half of them. NULL unless they
# are counts: genotypes and the items of a questionnaire stay small, and ranks
# have the same sum in every column.
count_totals <- function(values, rows) {
  values <- values[rows, evenly(ncol(values), 500L), drop = FALSE]
  values[is.na(values)] <- 0
  if (are_counts(values) && max(values) > 10 && stats::var(colSums(values)) > 0) {
    odd <- seq_len(ncol(values)) %% 2L
    values %*% cbind(all = 1, odd = odd, even = 1L - odd)
  }
}

# Whether the `covariates` leaves a positive correlation in the `pair` of columns that
# chance gives only once in a thousand.
go_together <- function(pair, covariates = NULL) {
  fit <- qr(cbind(rep(1, nrow(pair)), covariates))
  left <- crossprod(qr.resid(fit, pair))
  df <- nrow(pair) - fit$rank - 1L
  r <- left[1L, 2L] / sqrt(prod(diag(left)))
  df > 0L && all(diag(left) > explained_tolerance^2 * colSums(pair^2)) &&
    r * sqrt(df / max(1 - r^2, 0)) > stats::qt(0.999, df)
}
