#' The Pillai trace of two small tables, and its gradient
#'
#' The Pillai trace is the sum of the squared canonical correlations of all the
#' columns of `x` with all those of `y`. Its canonical gradient, or influence
#' function, is the rate at which it changes as one sample is given more weight.
#' [sccatest-glossary] defines the terms.
#'
#' Where the root-Pillai trace is zero its gradient depends on the direction of
#' approach. The direction of the first column of each table is used there. With
#' `covariates`, both functions work on least-squares residuals.
#'
#' @inheritParams sccatest
#' @param root `TRUE` or `FALSE`: whether to take the square root of the trace.
#' @return `pillai_trace()` returns a number. `pillai_influence()` returns a
#'   numeric vector with a value for each sample, whose mean is zero.
#' @examples
#' x <- scca_example$x[, 1:3]
#' y <- scca_example$y[, 1:3]
#' pillai_trace(x, y)
#' sum(cancor(x, y)$cor^2)
#'
#' # The standard error of the root-Pillai trace of variables chosen in advance
#' sd(pillai_influence(x, y, root = TRUE)) / sqrt(nrow(x))
#' @export
pillai_trace <- function(x, y, root = FALSE,
                         covariates = NULL, transform = c("none", "rank"),
                         na.action = na.fail, assay = NULL,
                         threads = getOption("sccatest.threads", 2),
                         progress = interactive(), ..., data = NULL) {
  check_dots(...)
  rules <- published_rules(transform, na.action, turn = FALSE)
  fit <- fit_all_columns(x, y, root, covariates, data, assay, rules, new_engine(threads, progress))
  if (root) sqrt(fit$pillai) else fit$pillai
}

#' @rdname pillai_trace
#' @export
pillai_influence <- function(x, y, root = FALSE,
                             covariates = NULL, transform = c("none", "rank"),
                             na.action = na.fail, assay = NULL,
                             threads = getOption("sccatest.threads", 2),
                             progress = interactive(), ..., data = NULL) {
  check_dots(...)
  rules <- published_rules(transform, na.action, turn = FALSE)
  fit <- fit_all_columns(x, y, root, covariates, data, assay, rules, new_engine(threads, progress))
  fit$gradient
}

fit_all_columns <- function(x, y, root, covariates, data, assay, rules, engine) {
  root <- check_flag(root, "root")
  study <- read_study(x, y, list(covariates = covariates), data, assay, rules, engine)
  usable <- widths(study$tables)
  rows <- freedom(study$design$row_adjustment)[["after"]] + 1L
  side <- names(which.max(usable))
  if (usable[[side]] > rows - 2L) {
    abort(
      paste0(
        code(side), " has ", counted(usable[[side]], "column"), ", which fit anything on ",
        rows, " independent rows."
      ),
      paste0(
        "Pass at most ", counted(rows - 2L, "column"), ", or use scca_search() to select some."
      )
    )
  }
  greedy_steps(study$tables, engine)
  fit <- core_fit(engine_data(study$tables), root, engine)
  names(fit$gradient) <- study$tables$x$ids
  fit
}
