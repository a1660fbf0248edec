#' Canonical weights and scores of the selected variables
#'
#' `coef()` gives the weights that [stats::cancor()] finds for the selected columns, after the
#' test's transform and its adjustment for covariates. As in that function, each score has a sum
#' of squares of 1 in the fitted samples. `predict()` gives the scores. [sccatest-glossary]
#' defines the terms.
#'
#' New samples are treated as the fitted ones were. With `transform = "rank"`, a value gets the
#' normal score that it would have among the fitted samples, by interpolation. A value beyond
#' their range gets the outermost score. The fitted regression on the covariates is then
#' subtracted. A sample with a missing value gets missing scores.
#'
#' The new samples must be in the units of the fitted ones, and you get a warning if they
#' seem not to be.
#'
#' If you give both tables, the samples of `y` are matched to those of `x` as in the test. If
#' they cannot be matched, each table keeps its own samples, and you get a warning.
#'
#' @param object A result of [sccatest()].
#' @param x,y `NULL`, or a table of new samples in any form that [sccatest-input] lists. Columns
#'   are matched by name, also after [make.names()], or by position if there are no names. If you
#'   give neither table, you get the scores of the fitted samples.
#' @param covariates `NULL`, or the covariates of the new samples, if the test had any. If it had
#'   a formula, give a data frame of that formula's variables, which may list more samples. If
#'   you leave it out, the sample data of a Bioconductor table is used.
#' @param data Another name for that data frame.
#' @param assay As in [sccatest()]. The default is the assay that the test took.
#' @param ... Must be empty.
#' @return A list of the matrices `x` and `y`, with a column for each canonical correlation. If
#'   you give `predict()` only one table, it returns only that element.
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

# A `model`, the `weights` of its variables, and the fitted samples' `scores`.
scoring <- function(fit, type) {
  sides <- c(x = "x", y = "y")
  if (type == "relations") {
    model <- relation_model(fit)
    weights <- lapply(model[sides], relation_weights)
    scores <- lapply(model[sides], `[[`, "scores")
  } else {
    model <- stored_model(fit)
    weights <- canonical(model)[sides]
    scores <- lapply(sides, function(side) model[[side]]$adjusted %*% weights[[side]])
  }
  list(model = model, weights = weights, scores = scores)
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
  tables <- read_new_tables(objects, assay, model)
  Map(warn_if_other_units, tables, stored_model(fit)[names(tables)])
  fills <- inherits(fit, "scca_analysis")
  # A sample sheet may be there for the subjects alone.
  sheet <- if (!fills || !is.null(model$terms)) data
  sheets <- do.call(c, unname(lapply(tables, `[[`, "sheets")))
  tables <- match_new_rows(tables, new_covariates(covariates, sheet, tables, model), model, scope)
  Map(function(table, fitted, weights) {
    values <- if (fitted$logged) log(pmax(table$values, 0)) else table$values
    residuals <- fitted_residuals(values, table$covariates, fitted)
    rownames(residuals) <- table$ids
    if (fills) {
      # A missing value is filled, but a row that lacks a covariate gets no score.
      residuals[is.na(rowSums(cbind(numeric(nrow(residuals)), table$covariates))), ] <- Inf
      labels <- if (model$compare != "all") {
        given <- new_subjects(subjects, model, scope)
        found <- annotate_rows(given, "subjects", residuals, data, sheets)
        read_subjects(found, model$compare)$labels
      }
      residuals <- compare_residuals(residuals, table$covariates, labels, model$compare, fitted)
    }
    scores <- residuals %*% weights
    replace(scores, !is.finite(scores), NA)
  }, tables, model[names(tables)], scorer$weights[names(tables)])
}
