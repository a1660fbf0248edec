#' Interval, weights and scores of an analysis
#'
#' `confint()` gives the interval for the strength at any level. `coef()` gives
#' the weights of [stats::cancor()] on the selected columns as prepared, and
#' `predict()` the scores.
#'
#' New rows are prepared as the fitted ones were: a value gets the normal score
#' that it would have among them, the fitted regression on the covariates is
#' subtracted, and a gap gets the residual 0. After `compare = "within"` the scores
#' are changes from each subject's mean. After `"between"` there is one for each
#' subject.
#'
#' @inheritParams coef.sccatest
#' @inheritParams confint.sccatest
#' @param object A result of [scca()].
#' @param subjects `NULL`, or a vector or formula with the subjects of the new rows.
#'   It is needed after `compare = "within"` or `"between"`, unless the analysis
#'   took them from a formula and `data` has its variables.
#' @return `confint()` returns a 1 x 2 matrix. The others return a list of matrices
#'   `x` and `y`, with a column for each canonical pair. Given only one table,
#'   `predict()` returns only that element.
#' @examples
#' set.seed(1)
#' x <- scca_example$x
#' y <- scca_example$y
#' fit <- scca(x[1:150, ], y[1:150, ])
#' confint(fit, level = 0.9)
#' coef(fit)
#'
#' held_out <- predict(fit, x = x[-(1:150), ], y = y[-(1:150), ])
#' cor(held_out$x[, 1], held_out$y[, 1])
#' @export
predict.scca_analysis <- function(object, x = NULL, y = NULL, covariates = NULL, subjects = NULL,
                                  data = NULL, assay = NULL, ...) {
  check_dots(...)
  model <- object$model
  blocks <- Filter(Negate(is.null), list(x = x, y = y))
  if (length(blocks) == 0L) {
    return(predict.sccatest(object))
  }
  compare <- object$settings$compare
  # A sample sheet may be there for the subjects alone.
  sheet <- if (!is.null(model$terms)) data
  covariates <- new_covariates(covariates, sheet, blocks[[1L]], model$terms, parent.frame())
  tables <- read_new_rows(blocks, covariates, assay, model, object$selected)
  if (compare != "all") {
    subjects <- new_subjects(subjects, model, compare, parent.frame())
    data <- data %||% contents(blocks[[1L]])$sheet
  }
  Map(function(table, fitted, weights) {
    residuals <- adjust_new_rows(table, fitted)
    # A gap is filled, but a row that lacks a covariate gets no score.
    unknown <- is.na(rowSums(cbind(numeric(nrow(residuals)), table$design)))
    residuals[unknown, ] <- Inf
    groups <- if (compare != "all") groups_of_rows(subjects, "subjects", residuals, data)
    scores <- compare_residuals(residuals, table$design, groups, compare, fitted) %*% weights
    replace(scores, !is.finite(scores), NA)
  }, tables, model[names(tables)], canonical(model)[names(tables)])
}

#' @rdname predict.scca_analysis
#' @export
coef.scca_analysis <- function(object, ...) coef.sccatest(object, ...)

#' @rdname predict.scca_analysis
#' @export
confint.scca_analysis <- function(object, parm, level = attr(object$conf.int, "conf.level"), ...) {
  check_dots(...)
  object$settings$conf_level <- check_probability(level, "level")
  interval_matrix(strength_interval(object, object$p.value, object$settings), object, level)
}

new_subjects <- function(subjects, model, compare, scope) {
  if (is.null(subjects) && is.null(model$subjects_call)) {
    abort(
      paste0("The analysis had `compare = ", quoted(compare), "`, and `subjects` is missing."),
      "Pass the subjects of the new rows."
    )
  }
  subjects %||% eval(model$subjects_call, scope)
}

# A vector, or a formula in `data`, as a label for each of the `rows` of a matrix.
groups_of_rows <- function(groups, arg, rows, data) {
  ids <- rownames(rows)
  if (!is.null(ids) && is.atomic(groups) && all(ids %in% names(groups))) groups <- groups[ids]
  anchor <- matrix(seq_len(nrow(rows)), dimnames = list(ids, NULL))
  annotations <- stats::setNames(list(groups), arg)
  tables <- suppressMessages(read_tables(anchor, anchor, annotations, data, NULL))
  group_labels(tables[[arg]]$values)
}

# What is compared of residuals that have gaps: they themselves, their changes
# within subjects, or the subjects' means less the `fitted` regression of those.
compare_residuals <- function(residuals, design, subjects, compare, fitted) {
  groups <- match(subjects, unique(subjects))
  gaps <- is.na(residuals)
  residuals[gaps] <- 0
  if (compare == "within") {
    means <- rowsum(residuals, groups) / pmax(rowsum(1 - gaps, groups), 1)
    residuals <- replace(residuals - means[groups, , drop = FALSE], gaps, 0)
  } else if (compare == "between") {
    design <- subject_means(cbind(rep(1, length(groups)), design), groups)
    residuals <- structure(
      subject_means(residuals, groups) - design %*% fitted$mean_slopes,
      dimnames = list(unique(subjects), colnames(residuals))
    )
  }
  residuals
}

keep_study_model <- function(steps, study) {
  model <- keep_model(steps, study, if (study$compare == "within") study$subjects)
  design <- study$covariates$design
  for (side in c("x", "y")) {
    residuals <- model[[side]]$adjusted
    if (study$compare == "between") {
      model[[side]]$mean_slopes <- fit_slopes(
        subject_means(replace(residuals, is.na(residuals), 0), study$subjects),
        subject_means(cbind(rep(1, study$samples), design), study$subjects)
      )
    }
    model[[side]]$adjusted <- compare_residuals(
      residuals, design, study$subject_labels, study$compare, model[[side]]
    )
  }
  c(model, list(ids = study$x$ids, subjects = study$subjects, subjects_call = study$subjects_call))
}
