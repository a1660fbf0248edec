# The dense statistic asks whether the same samples are alike in both tables. It is taken of the
# tables as they are, which is best where the relation is among their strongest factors, and of the
# evened tables, which is best where it lies behind those.

# The `grams` of the `tables` for each statistic, whether the pairs are `shared` with them, and
# what nearness may have left: the `allowance` for each statistic, and the `inflation` of a pair.
dense_statistics <- function(tables, design, engine, shared = TRUE) {
  grams_of <- function(name) {
    lapply(tables, function(table) {
      table$grams[[name]] %||% table$grams$plain %||% plain_gram(table, design)
    })
  }
  is_evened <- vapply(tables, function(table) !is.null(table$grams$evened), NA)
  grams <- c(list(dense = grams_of("plain")), if (any(is_evened)) list(evened = grams_of("evened")))
  found <- list(tables = tables, grams = grams, shared = shared, allowance = 0, inflation = 1)
  if (!is.null(design$nearness)) {
    left <- left_by_nearness(tables, grams_of("rest"), design, engine)
    found$allowance <- left * design$df * vapply(grams, function(two) two$x$level * two$y$level, 0)
    # The pairs' variances rise by that share.
    found$inflation <- sqrt(1 + left)
  }
  found
}

# No model of nearness is exact, and wide tables show even a slight error that they share. In pilot
# trials with wrong models, it reached the larger of these multiples of what was taken out of both
# tables. Up to the smaller one, it could lie in a few components alone.
left_limits <- c(least = 0.1, most = 2.5)

# Otherwise it stayed below this multiple of what the tables' `rest` showed.
most_of_rest <- 5

# How much likeness both tables may still share, for each degree of freedom and at a level of 1.
# It is spread over many components, and a relation lies in a few. So the `rest` of the evened
# tables shows how far the model is off.
left_by_nearness <- function(tables, rest, design, engine) {
  shared <- core_dense(engine_data(tables), rest, design$units, engine)
  shared <- max(shared, 0) / (design$df * rest$x$level * rest$y$level)
  z_squared <- shared^2 / max(2 * rest$x$chance * rest$y$chance, equal_traces^2)
  whitened <- sqrt(tables$x$whitened * tables$y$whitened)
  shown <- min(2 + z_squared, most_of_rest) * shared
  min(max(shown, left_limits[["least"]] * whitened), left_limits[["most"]] * whitened)
}

# A column for each dense statistic, with the observed one first.
standardised_dense <- function(null, dense) {
  values <- rbind(null$observed_dense - dense$allowance, t(null$dense) / dense$inflation^2)
  structure(apply(values, 2L, standardise), dimnames = list(NULL, names(dense$grams)))
}

standardise <- function(values) {
  spread <- stats::sd(values)
  (values - mean(values)) / if (spread > equal_traces) spread else Inf
}
