# What a result keeps of the data: the selected columns, and how to treat more.

keep_model <- function(chosen, study) {
  design <- study$design
  ids <- study$tables[[1L]]$ids
  predictors <- cbind(1, design$covariates)
  # Subjects among the covariates have their means among the slopes.
  compare <- if (design$hidden) "all" else design$compare
  fitted <- Map(function(table, usable) {
    columns <- table$columns[usable]
    values <- transformed_columns(table, columns)
    dimnames(values) <- list(ids, column_labels(table, columns))
    origin <- apply(values, 2L, function(column) column[which.min(is.na(column))][[1L]])
    values <- values - rep(origin, each = nrow(values))
    slopes <- fit_slopes(values, predictors, if (compare == "within") design$subjects)
    residuals <- values - predictors %*% slopes
    model <- list(
      origin = origin, slopes = slopes,
      raw = if (study$rules$transform == "rank") unname(table$raw[, columns, drop = FALSE]),
      ranked = table$ranked[columns], logged = table$logged, width = table$width,
      named = !is.null(table$names), factors = table$factors
    )
    if (compare == "between") {
      means <- subject_means(replace(residuals, is.na(residuals), 0), design$subjects)
      model$mean_slopes <- fit_slopes(means, subject_means(predictors, design$subjects))
    }
    labels <- design$subject_labels
    model$adjusted <- compare_residuals(residuals, design$covariates, labels, compare, model)
    model
  }, study$tables, chosen)
  more <- if (!study$rules$published) c(design[c("proportions", "curves")], compare = compare)
  c(fitted, design["terms"], more)
}

# The regression of each column over its observed rows. With `subjects`, it is that
# of the changes within them.
fit_slopes <- function(values, predictors, subjects = NULL) {
  slopes <- matrix(0, ncol(predictors), ncol(values), dimnames = list(NULL, colnames(values)))
  absent <- is.na(values)
  for (columns in if (any(absent)) seq_len(ncol(values)) else list(seq_len(ncol(values)))) {
    seen <- rowSums(absent[, columns, drop = FALSE]) == 0
    seen_predictors <- predictors[seen, , drop = FALSE]
    if (!is.null(subjects)) {
      seen_predictors <- vary_within(seen_predictors, combination_numbers(list(subjects[seen])))
    }
    slopes[, columns] <- qr.coef(
      qr(seen_predictors, tol = explained_tolerance), values[seen, columns, drop = FALSE]
    )
  }
  replace(slopes, is.na(slopes), 0)
}

# The `values` of some samples, ranked as the `fitted` ones were, less their regression.
fitted_residuals <- function(values, covariates, fitted) {
  # Results of older formats ranked all columns or none.
  for (j in which(fitted$ranked %||% rep(!is.null(fitted$raw), ncol(values)))) {
    known <- fitted$knots$values[, j] %||% fitted$raw[, j]
    scores <- fitted$knots$scores[, j] %||% normal_scores(known)
    values[, j] <- stats::approx(known, scores, values[, j], rule = 2L, ties = mean)$y
  }
  predictors <- cbind(rep(1, nrow(values)), covariates)
  values - rep(fitted$origin, each = nrow(values)) - predictors %*% fitted$slopes
}

# What is compared of residuals that may be missing: they themselves, their changes
# within subjects, or the subjects' means less the `fitted` regression of those.
compare_residuals <- function(residuals, covariates, labels, compare, fitted) {
  subjects <- match(labels, unique(labels))
  absent <- is.na(residuals)
  residuals[absent] <- 0
  if (compare == "within") {
    means <- rowsum(residuals, subjects) / pmax(rowsum(1 - absent, subjects), 1)
    residuals <- replace(residuals - means[subjects, , drop = FALSE], absent, 0)
  } else if (compare == "between") {
    predictors <- subject_means(cbind(rep(1, length(subjects)), covariates), subjects)
    residuals <- structure(
      subject_means(residuals, subjects) - predictors %*% fitted$mean_slopes,
      dimnames = list(unique(labels), colnames(residuals))
    )
  }
  residuals
}

canonical <- function(model) {
  pairs <- stats::cancor(model$x$adjusted, model$y$adjusted)
  count <- length(pairs$cor)
  weights <- Map(function(all_weights, fitted) {
    structure(
      all_weights[, seq_len(count), drop = FALSE],
      dimnames = list(colnames(fitted$adjusted), paste0("CC", seq_len(count)))
    )
  }, list(x = pairs$xcoef, y = pairs$ycoef), model[c("x", "y")])
  c(weights, list(cor = pairs$cor))
}

selected_correlations <- function(fit) {
  cross_correlations(fit$model$x$adjusted, fit$model$y$adjusted)
}

# The columns of a new table that hold the `selected` variables of a `fitted` one, or NA.
locate_variables <- function(table, fitted, selected) {
  columns <- match(selected, table$positions)
  if (fitted$named && !is.null(table$names)) {
    labels <- column_labels(table)
    moved <- is.na(columns) | labels[columns] != names(selected)
    unambiguous <- replace(labels, labels %in% labels[duplicated(labels)], NA)
    columns[moved] <- match(names(selected)[moved], unambiguous)
  } else if (table$width != fitted$width) {
    abort(
      paste0(
        code(table$arg), " has ", counted(table$width, "column"), ", and the test had ",
        fitted$width, "."
      ),
      "Without names on both, columns are matched by position: pass them all."
    )
  }
  columns
}
