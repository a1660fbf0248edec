# The one model of how some columns of a table were prepared, by which new samples are prepared
# alike. It is a list of
#   selected        the columns' names and positions in the user's table
#   ranked, knots   whether each was ranked, and the normal `scores` of some of its `values`
#   origin, slopes  its regression on the covariates, over its observed rows
#   mean_slopes     after `compare = "between"`, that of the subjects' means
#   lengths         of what is left
#   weights, scores for columns of unit length, and the sums that they give in the fitted rows
#   width, named, factors, logged, assay   how the table was read

# With `exact`, every value is a knot. Otherwise the core keeps a few, so that results stay small.
model_columns <- function(table, usable, weights, design, engine, exact = FALSE) {
  columns <- table$columns[usable]
  model <- list(
    selected = user_positions(table, usable), ranked = table$ranked[columns], weights = weights,
    width = table$width, named = !is.null(table$names), factors = table$factors,
    logged = table$logged, assay = table$assay
  )
  raw <- function() unname(table$raw[, columns, drop = FALSE])
  regress <- function(values, adjustment, covariates, columns = seq_len(ncol(values)),
                      ranked = logical(length(columns))) {
    found <- core_transforms(values, columns, ranked, weights, adjustment, engine)
    # The core regresses on an orthonormal basis, and new samples come with covariates.
    predictors <- cbind(1, covariates)
    if (design$compare == "within") predictors <- vary_within(predictors, design$subjects)
    c(found, list(slopes = solve_slopes(predictors, adjustment$basis) %*% found$coordinates))
  }
  adjustment <- design$adjustment %||% design$row_adjustment
  if (exact) {
    model$knots <- list(values = raw(), scores = unname(transformed_columns(table, columns)))
    found <- regress(model$knots$scores, adjustment, design$covariates)
  } else {
    found <- regress(table$raw, adjustment, design$covariates, columns, model$ranked)
    knots <- list(values = found$knot_values, scores = found$knot_scores)
    if (any(model$ranked)) model$knots <- knots
  }
  model[c("origin", "slopes")] <- found[c("origin", "slopes")]
  if (design$compare == "between") {
    residuals <- fitted_residuals(raw(), design$covariates, model)
    means <- subject_means(replace(residuals, is.na(residuals), 0), design$subjects)
    found <- regress(means, design$row_adjustment, design$row_covariates)
    model$mean_slopes <- found$slopes + outer(seq_len(nrow(found$slopes)) == 1L, found$origin)
  } else if (!is.null(design$hidden)) {
    # Subjects among the covariates have their means among the slopes.
    means <- observed_means(fitted_residuals(raw(), design$covariates, model), design$subjects)
    model$slopes <- model$slopes + solve_slopes(cbind(1, design$covariates), means)
  }
  rows <- if (design$compare == "between") unique(design$subject_labels) else table$ids
  dimnames(found$scores) <- list(rows, colnames(weights))
  c(model, found[c("lengths", "scores")])
}

# The slopes that give these `values`, which lie in the span of the `predictors`.
solve_slopes <- function(predictors, values) {
  slopes <- qr.coef(qr(predictors, tol = explained_tolerance), values)
  unname(replace(slopes, is.na(slopes), 0))
}

# For each row, its subject's mean of the values that are not missing.
observed_means <- function(values, subjects) {
  means <- rowsum(values, subjects, na.rm = TRUE) / pmax(rowsum(1 - is.na(values), subjects), 1)
  unname(means[subjects, , drop = FALSE])
}

# The `values` of some samples, ranked as the `fitted` ones were, less their regression.
fitted_residuals <- function(values, covariates, fitted) {
  knots <- fitted$knots
  for (j in which(fitted$ranked)) {
    values[, j] <- stats::approx(
      knots$values[, j], knots$scores[, j], values[, j],
      rule = 2L, ties = mean
    )$y
  }
  predictors <- cbind(rep(1, nrow(values)), covariates)
  values - rep(fitted$origin, each = nrow(values)) - predictors %*% fitted$slopes
}

# What is compared of residuals that may be missing: they themselves, their changes
# within subjects, or the subjects' means less the `fitted` regression of those.
compare_residuals <- function(residuals, covariates, labels, compare, fitted) {
  subjects <- match(labels, unique(labels))
  absent <- is.na(residuals)
  if (compare == "within") residuals <- residuals - observed_means(residuals, subjects)
  residuals[absent] <- 0
  if (compare != "between") {
    return(residuals)
  }
  predictors <- subject_means(cbind(rep(1, length(subjects)), covariates), subjects)
  structure(
    subject_means(residuals, subjects) - predictors %*% fitted$mean_slopes,
    dimnames = list(unique(labels), colnames(residuals))
  )
}
