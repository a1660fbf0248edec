#' Canonical weights and scores of the selected variables
#'
#' `coef()` gives the weights of [stats::cancor()] on the selected columns,
#' after the test's transform and adjustment. As there, each score has a sum of
#' squares of 1 on the fitted samples. `predict()` gives the scores.
#'
#' New rows are treated as the fitted ones were. Under `transform = "rank"` a
#' value gets the normal score that it would have among the fitted samples, by
#' interpolation; beyond their range it gets the outermost score. The fitted
#' regression on the covariates is then subtracted. A row with a missing value
#' gets missing scores. Given both blocks, the rows of `y` are matched to those
#' of `x` as in the test. If they cannot be, each keeps its own, with a warning.
#'
#' @param object A result of [sccatest()].
#' @param x,y `NULL`, or new rows of a block in any form of [sccatest-input].
#'   Columns are matched by name, or by position where there are no names. With
#'   neither, the scores are those of the fitted samples.
#' @param covariates `NULL`, or the covariates of the new rows, if the test had
#'   any. For a formula, a data frame of its variables, which may list more
#'   samples; left out, the sample data of a Bioconductor block.
#' @param data Another name for that data frame.
#' @param assay As in [sccatest()].
#' @param ... Must be empty.
#' @return A list of matrices `x` and `y`, with a column for each canonical
#'   pair. Given only one block, `predict()` returns only that element.
#' @examples
#' set.seed(1)
#' x <- scca_example$x
#' y <- scca_example$y
#' fit <- sccatest(x[1:150, ], y[1:150, ], sx = 3)
#' coef(fit)
#'
#' held_out <- predict(fit, x = x[-(1:150), ], y = y[-(1:150), ])
#' cor(held_out$x[, 1], held_out$y[, 1])
#' @export
coef.sccatest <- function(object, ...) {
  check_dots(...)
  canonical(object$model)[c("x", "y")]
}

#' @rdname coef.sccatest
#' @export
predict.sccatest <- function(object, x = NULL, y = NULL, covariates = NULL, assay = NULL, ...,
                             data = NULL) {
  check_dots(...)
  model <- object$model
  weights <- canonical(model)
  blocks <- Filter(Negate(is.null), list(x = x, y = y))
  if (length(blocks) == 0L) {
    return(list(x = model$x$adjusted %*% weights$x, y = model$y$adjusted %*% weights$y))
  }
  covariates <- new_covariates(covariates, data, blocks[[1L]], model$terms, parent.frame())
  tables <- read_new_rows(blocks, covariates, assay, model, object$selected)
  Map(function(table, side) {
    adjust_new_rows(table, model[[side]]) %*% weights[[side]]
  }, tables, names(tables))
}

# What a result keeps of the data: the selected columns, and how to treat more.
# With `subjects`, the regression is that of the changes within them.
keep_model <- function(steps, input, subjects = NULL) {
  design <- cbind(rep(1, input$samples), input$covariates$design)
  blocks <- Map(function(table, usable) {
    columns <- table$columns[usable]
    values <- transformed_columns(table, columns)
    dimnames(values) <- list(input$x$ids, column_labels(table, columns))
    origin <- apply(values, 2L, function(column) column[which.min(is.na(column))][[1L]])
    values <- values - rep(origin, each = nrow(values))
    slopes <- fit_slopes(values, design, subjects)
    list(
      adjusted = values - design %*% slopes, origin = origin, slopes = slopes,
      raw = if (input$transform == "rank") unname(table$raw[, columns, drop = FALSE]),
      ranked = table$ranked[columns], width = table$width, named = !is.null(table$names),
      factors = table$factors
    )
  }, input[c("x", "y")], chosen_columns(steps))
  c(blocks, list(terms = input$covariates$terms))
}

# The regression of each column over its observed rows.
fit_slopes <- function(values, design, subjects = NULL) {
  slopes <- matrix(0, ncol(design), ncol(values), dimnames = list(NULL, colnames(values)))
  gaps <- is.na(values)
  for (columns in if (any(gaps)) seq_len(ncol(values)) else list(seq_len(ncol(values)))) {
    seen <- !gaps[, columns[1L]]
    predictors <- design[seen, , drop = FALSE]
    if (!is.null(subjects)) {
      predictors <- vary_within(predictors, group_numbers(list(subjects[seen])))
    }
    slopes[, columns] <- qr.coef(
      qr(predictors, tol = explained_tolerance), values[seen, columns, drop = FALSE]
    )
  }
  replace(slopes, is.na(slopes), 0)
}

canonical <- function(model) {
  pairs <- stats::cancor(model$x$adjusted, model$y$adjusted)
  count <- length(pairs$cor)
  weights <- Map(function(all_weights, block) {
    structure(
      all_weights[, seq_len(count), drop = FALSE],
      dimnames = list(colnames(block$adjusted), paste0("CC", seq_len(count)))
    )
  }, list(x = pairs$xcoef, y = pairs$ycoef), model[c("x", "y")])
  c(weights, list(cor = pairs$cor))
}

adjust_new_rows <- function(table, fitted) {
  values <- table$values
  # Results of older formats ranked all columns or none.
  for (j in which(fitted$ranked %||% rep(!is.null(fitted$raw), ncol(values)))) {
    known <- fitted$raw[, j]
    values[, j] <- stats::approx(known, normal_scores(known), values[, j], rule = 2L, ties = mean)$y
  }
  design <- cbind(rep(1, nrow(values)), table$design)
  values <- values - rep(fitted$origin, each = nrow(values)) - design %*% fitted$slopes
  rownames(values) <- table$ids
  values
}
