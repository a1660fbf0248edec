#' Interval, weights and scores of an analysis
#'
#' **By default these functions are about the few selected variables, and not about the relations
#' that the printout shows.** For those, set `type = "relations"` or `type = "held_out"`, and find
#' their lower limits in `fit$relations`. [sccatest-glossary] defines the terms.
#'
#' \describe{
#'   \item{`type = "selected"`}{The weights and scores that [stats::cancor()] finds for the
#'     selected columns. `confint()` gives the interval for their root-Pillai trace, at any level.}
#'   \item{`type = "relations"`}{The weights of the relations, and their scores in new samples.
#'     Without new samples you get those of the fitted ones, which correlate too well.}
#'   \item{`type = "held_out"`}{Each analysed sample's scores from fits that did not see its
#'     subject. There is a column for each significant relation, and at least one. Use these
#'     scores for plots and for further tests. Each column has a sum of squares of 1.}
#' }
#'
#' New samples are prepared as the fitted ones were. A value gets the normal score that it would
#' have among the fitted samples, the fitted regression on the covariates is subtracted, and a
#' missing value gets a residual of 0. After `compare = "within"`, the scores are changes from
#' each subject's mean. After `compare = "between"`, there is one score for each subject.
#'
#' To keep results small, a relation's score has weights for at most 1,000 variables of a table,
#' and their normal scores are interpolated between 20 of their values. If the new table lacks
#' some variables, they are treated as missing values, with a warning. The variables that it does
#' have must carry at least half of the first relation's weight.
#'
#' @inheritParams coef.sccatest
#' @inheritParams confint.sccatest
#' @param object A result of [scca()].
#' @param type A string: `"selected"`, `"relations"`, or for `predict()` also `"held_out"`.
#' @param subjects `NULL`, or a vector or a formula that gives the subjects of the new samples.
#'   You need it after `compare = "within"` or `"between"`, unless the analysis took its subjects
#'   from a formula and `data` has that formula's variables.
#' @return `confint()` returns a matrix with one row and two columns. The others return a list of
#'   the matrices `x` and `y`, with a column for each canonical correlation or relation. If you
#'   give `predict()` only one table, it returns only that element.
#' @examples
#' set.seed(1)
#' x <- scca_example$x
#' y <- scca_example$y
#' fit <- scca(x[1:150, ], y[1:150, ])
#' confint(fit, level = 0.9)
#' coef(fit)
#'
#' held_out <- predict(fit, type = "held_out")
#' cor(held_out$x[, 1], held_out$y[, 1])
#'
#' new <- predict(fit, x = x[-(1:150), ], y = y[-(1:150), ], type = "relations")
#' cor(new$x[, 1], new$y[, 1])
#' @export
predict.scca_analysis <- function(object, x = NULL, y = NULL, covariates = NULL, subjects = NULL,
                                  data = NULL, assay = NULL, ...,
                                  type = c("selected", "relations", "held_out")) {
  check_dots(...)
  type <- check_choice(type, "type", c("selected", "relations", "held_out"))
  if (type != "held_out") {
    return(score_rows(
      object, list(x = x, y = y), covariates, subjects, data, assay, parent.frame(), type
    ))
  }
  if (!is.null(x) || !is.null(y)) {
    abort(
      "Held-out scores are those of the analysed samples, but `x` or `y` has new ones.",
      "Leave both out, or score new samples with `type = \"relations\"`."
    )
  }
  held_out_of(object)
}

#' @rdname predict.scca_analysis
#' @export
coef.scca_analysis <- function(object, ..., type = c("selected", "relations")) {
  check_dots(...)
  scoring(object, check_choice(type, "type", c("selected", "relations")))$weights
}
