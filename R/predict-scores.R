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
  score_rows(object, list(x = x, y = y), covariates, NULL, data, assay, parent.frame())
}

#' Interval, weights and scores of an analysis
#'
#' `coef()` gives weights and `predict()` gives scores. With `type = "relations"`
#' they are those of the relations. By default they are those of [stats::cancor()]
#' on the few selected columns. `confint()` gives the interval for the strength of
#' those columns at any level.
#'
#' New rows are prepared as the fitted ones were: a value gets the normal score
#' that it would have among them, the fitted regression on the covariates is
#' subtracted, and a gap gets the residual 0. After `compare = "within"` the scores
#' are changes from each subject's mean. After `"between"` there is one for each
#' subject.
#'
#' So that results stay small, a relation's score has weights on at most 1,000
#' variables of a table, and their normal scores are interpolated between 20 of
#' their values. A variable that the new table lacks is treated as missing, with a
#' warning, as long as those that it has carry half of the first relation's weight.
#'
#' @inheritParams coef.sccatest
#' @inheritParams confint.sccatest
#' @param object A result of [scca()].
#' @param type A string: the `"selected"` variables, or the `"relations"`.
#' @param subjects `NULL`, or a vector or formula with the subjects of the new rows.
#'   It is needed after `compare = "within"` or `"between"`, unless the analysis
#'   took them from a formula and `data` has its variables.
#' @return `confint()` returns a 1 x 2 matrix. The others return a list of matrices
#'   `x` and `y`, with a column for each canonical pair or relation. Given only one
#'   table, `predict()` returns only that element.
#' @examples
#' set.seed(1)
#' x <- scca_example$x
#' y <- scca_example$y
#' fit <- scca(x[1:150, ], y[1:150, ])
#' confint(fit, level = 0.9)
#' coef(fit)
#'
#' held_out <- predict(fit, x = x[-(1:150), ], y = y[-(1:150), ], type = "relations")
#' cor(held_out$x[, 1], held_out$y[, 1])
#' @export
predict.scca_analysis <- function(object, x = NULL, y = NULL, covariates = NULL, subjects = NULL,
                                  data = NULL, assay = NULL, ...,
                                  type = c("selected", "relations")) {
  check_dots(...)
  score_rows(
    object, list(x = x, y = y), covariates, subjects, data, assay, parent.frame(),
    check_choice(type, "type", c("selected", "relations"))
  )
}

#' @rdname predict.scca_analysis
#' @export
coef.scca_analysis <- function(object, ..., type = c("selected", "relations")) {
  check_dots(...)
  scoring(object, check_choice(type, "type", c("selected", "relations")))$weights
}

# A `model`, its `selected` variables, their `weights`, and the fitted samples' `scores`.
scoring <- function(fit, type) {
  sides <- c(x = "x", y = "y")
  if (type == "relations") {
    model <- relation_model(fit)
    return(list(
      model = model, selected = lapply(model[sides], `[[`, "selected"),
      weights = lapply(model[sides], relation_weights),
      scores = lapply(model[sides], `[[`, "scores")
    ))
  }
  weights <- canonical(fit$model)[sides]
  list(
    model = fit$model, selected = fit$selected, weights = weights,
    scores = lapply(sides, function(side) fit$model[[side]]$adjusted %*% weights[[side]])
  )
}

# The scores of the user's new `objects`, or without any those of the fitted samples.
# Formulas find their functions in `scope`.
score_rows <- function(fit, objects, covariates, subjects, data, assay, scope, type = "selected") {
  scorer <- scoring(fit, type)
  model <- scorer$model
  objects <- Filter(Negate(is.null), objects)
  if (length(objects) == 0L) {
    return(scorer$scores)
  }
  # The published test has no comparison, and fills nothing.
  compare <- model$compare %||% fit$settings$compare
  # A sample sheet may be there for the subjects alone.
  sheet <- if (is.null(compare) || !is.null(model$terms)) data
  covariates <- new_covariates(covariates, sheet, objects[[1L]], model$terms, scope)
  tables <- read_new_rows(objects, covariates, assay, model, scorer$selected)
  Map(function(table, fitted, weights) {
    values <- if (isTRUE(fitted$logged)) log(pmax(table$values, 0)) else table$values
    residuals <- fitted_residuals(values, table$covariates, fitted)
    rownames(residuals) <- table$ids
    if (!is.null(compare)) {
      # A missing value is filled, but a row that lacks a covariate gets no score.
      residuals[is.na(rowSums(cbind(numeric(nrow(residuals)), table$covariates))), ] <- Inf
      labels <- if (compare != "all") {
        given <- new_subjects(subjects, model, compare, scope)
        sheet <- data %||% contents(objects[[1L]])$sheet
        read_subjects(annotate_rows(given, "subjects", residuals, sheet), compare)$labels
      }
      residuals <- compare_residuals(residuals, table$covariates, labels, compare, fitted)
    }
    scores <- residuals %*% weights
    replace(scores, !is.finite(scores), NA)
  }, tables, model[names(tables)], scorer$weights[names(tables)])
}
