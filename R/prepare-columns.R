# The core's one pass over a matrix, which all preparation goes through.

# Ranks, and then the residuals of an `adjustment`, which is turned if it has a mirror.
# With `subjects`, columns get unit length. See Preparation in the core for the rest,
# and for what it reports.
prepare_columns <- function(values, adjustment, engine = new_engine(1L, FALSE), rank = FALSE,
                            subjects = integer(), unranked_below = 0) {
  settings <- list(
    rank = rank, unranked_below = unranked_below, blocks = adjustment$blocks,
    basis = adjustment$basis, mirror = adjustment$mirror %||% matrix(0, 0L, 0L),
    kept = setdiff(seq_len(nrow(values)), adjustment$set_aside), subjects = subjects
  )
  with_progress(engine, "Preparing", function(engine) core_prepare(values, settings, engine))
}

# A row for each of `values`, also where the `adjustment` sets some aside.
plain_residuals <- function(values, adjustment, ...) {
  prepare_columns(values, adjustment[c("blocks", "basis")], ...)$values
}

# Van der Waerden's scores of the observed values of one column.
normal_scores <- function(values) {
  scores <- prepare_columns(cbind(as.double(values)), NULL, rank = TRUE)$values
  replace(c(scores), is.na(values), NA)
}

# The core's ColumnState.
column_states <- c(usable = 0L, constant = 1L, not_finite = 2L)
