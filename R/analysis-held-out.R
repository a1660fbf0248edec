# Each row's scores from the fits that did not see it.
#
# The splits order their relations and choose their signs as they please. If each were turned to
# match the fit to all rows, which saw everything, unrelated tables would get scores that correlate
# by 0.3. So the fits that hold out a row first agree among themselves. Only their consensus is
# turned, by one rotation for both tables, which cannot add to the sum of the correlations.

# A list of the matrices x and y, with a column of unit length for each relation. `whole` has the
# scores of the fit to all rows, whose first `shown` relations are significant and may mix.
held_out_scores <- function(dealings, dictionary, whole, shown, design) {
  sets <- c(if (shown > 0L) list(seq_len(shown)), setdiff(seq_len(ncol(whole$x)), seq_len(shown)))
  scores <- do.call(cbind, lapply(sets, function(relations) {
    # A chance relation is not worth more than one dealing.
    used <- if (relations[1L] <= shown) dealings else dealings[1L]
    agreed_scores(used, dictionary, whole, relations)
  }))
  in_x <- seq_len(nrow(whole$x))
  scores <- list(x = scores[in_x, , drop = FALSE], y = scores[-in_x, , drop = FALSE])
  beyond_earlier(lapply(scores, plain_residuals, design$row_adjustment), shown)
}

# The scores of some `relations`, with those of x above those of y. The four splits that hold out
# a fold agree first, and then the folds of all dealings that a row is in.
agreed_scores <- function(dealings, dictionary, whole, relations) {
  stacked <- function(scores) {
    rbind(scores$x[, relations, drop = FALSE], scores$y[, relations, drop = FALSE])
  }
  whole <- stacked(whole)
  holds <- core_held_folds()
  by_fold <- lapply(dealings, function(dealing) {
    fit <- dealing$fits[[dictionary]]
    all <- do.call(cbind, lapply(fit$scores, stacked))
    weights <- consensus_weights(all, whole, holds)
    folds <- rep(dealing$folds, 2L)
    held <- array(0, dim(all))
    held[holds[folds, rep(seq_len(ncol(holds)), each = length(relations))]] <-
      unlist(lapply(fit$held_out, stacked))
    list(
      held = weigh_rows(held, folds, weights),
      all = if (length(dealings) > 1L) all %*% do.call(cbind, weights)
    )
  })
  if (length(dealings) == 1L) {
    return(by_fold[[1L]]$held)
  }
  side_by_side <- function(field) do.call(cbind, lapply(by_fold, `[[`, field))
  folds <- lapply(dealings, `[[`, "folds")
  alike <- combination_numbers(folds)
  is_in <- do.call(cbind, lapply(folds, function(own) {
    outer(own[!duplicated(alike)], seq_len(nrow(holds)), `==`)
  }))
  weights <- consensus_weights(side_by_side("all"), whole, is_in)
  kept <- lapply(seq_along(weights), function(set) {
    weights[[set]][rep(is_in[set, ], each = length(relations)), , drop = FALSE]
  })
  weigh_rows(side_by_side("held"), rep(alike, 2L), kept)
}

# `scores` has several fits side by side, and each row of `chosen` picks some of them. For each
# such row, the weights that give those fits' leading components, turned to match the `whole` fit.
consensus_weights <- function(scores, whole, chosen) {
  scales <- inverse_lengths(scores)
  agreement <- crossprod(scores) * tcrossprod(scales)
  with_whole <- crossprod(scores, whole) * scales
  lapply(seq_len(nrow(chosen)), function(set) {
    own <- rep(chosen[set, ], each = ncol(whole))
    leading <- eigen(agreement[own, own], TRUE)$vectors[, seq_len(ncol(whole)), drop = FALSE]
    angles <- La.svd(crossprod(leading, with_whole[own, , drop = FALSE]))
    weights <- array(0, dim(with_whole))
    weights[own, ] <- scales[own] * leading %*% angles$u %*% angles$vt
    weights
  })
}

# Each row of `values` times the weights of its set.
weigh_rows <- function(values, sets, weights) {
  weighted <- matrix(0, nrow(values), ncol(weights[[1L]]))
  for (rows in split(seq_along(sets), sets)) {
    weighted[rows, ] <- values[rows, , drop = FALSE] %*% weights[[sets[rows[1L]]]]
  }
  weighted
}
