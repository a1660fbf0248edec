#' Search for the most correlated sets of variables
#'
#' Finds `sx` variables of `x` and `sy` variables of `y` that have a large Pillai trace in all
#' samples, and reports what each variable added. A scree plot of these increments suggests how
#' many variables carry the relation. [sccatest-glossary] defines the terms.
#'
#' The trace is not corrected for selection, and is well above zero even for unrelated tables.
#' For a p-value, use [scca()], [sccatest()] or [scca_permtest()].
#'
#' The search skips a column that is constant, or that is a linear combination of those already
#' chosen. If no column is left, it stops early.
#'
#' The exhaustive and window searches have no order of entry, so they list their variables by
#' position, from each table in turn. The refined search lists its variables in the order in which
#' the greedy search would take them from the final set.
#'
#' @inheritParams sccatest
#' @return A list of class `"scca_search"`. `selected` has the names and positions of the selected
#'   columns, and `tau` is their root-Pillai trace. `steps` is a data frame with the columns
#'   `step`, `variable_x`, `variable_y`, `increment` and `pillai`. Step 1 is the first pair. Each
#'   later step adds one variable, and has `NA` for the other table.
#' @examples
#' search <- scca_search(scca_example$x, scca_example$y, sx = 6)
#' search
#' screeplot(search)
#' @export
scca_search <- function(x, y, sx = 10, sy = sx,
                        search = c("greedy", "exhaustive", "window", "refined"), tolerance = 0,
                        covariates = NULL, transform = c("none", "rank"),
                        na.action = na.fail, assay = NULL,
                        threads = getOption("sccatest.threads", 2),
                        progress = interactive(), ..., data = NULL) {
  check_dots(...)
  engine <- new_engine(threads, progress)
  rules <- published_rules(transform, na.action)
  study <- read_study(x, y, list(covariates = covariates), data, assay, rules, engine)
  sizes <- check_sparsity(sx, sy, c(!missing(sx), !missing(sy)), study$tables, study$design)
  plan <- plan_search(search, sizes[["x"]], sizes[["y"]], tolerance, study$tables, engine)
  steps <- search_all_rows(study$tables, plan, engine)
  fields <- list(
    selected = selected_positions(steps, study$tables), tau = sqrt(sum(steps$increment)),
    steps = steps_frame(steps, study$tables)
  )
  settings <- list(sx = plan$sx, sy = plan$sy, search = plan$method, tolerance = plan$tolerance)
  new_result("scca_search", fields, study, name_data(substitute(x), substitute(y)), settings)
}
