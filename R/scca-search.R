#' Search for the most correlated sets of variables
#'
#' Finds `sx` variables of `x` and `sy` of `y` with a large Pillai trace on all
#' rows, and reports what each one added. The scree plot of those increments
#' suggests how many variables carry the relation.
#'
#' The trace is not corrected for selection, and is well above zero even for
#' unrelated blocks. Use [sccatest()] or [scca_permtest()] for inference.
#'
#' A column that is constant, or collinear with those already chosen, is
#' skipped. If none is left, the search stops short. The exhaustive and window
#' searches have no order of entry, and list their variables by position, from
#' each block in turn. The refined search lists them in the order in which the
#' greedy one would take them from its final set.
#'
#' @inheritParams sccatest
#' @return A list of class `"scca_search"`: `selected` (named positions in your
#'   own columns), `tau` (their root-Pillai trace) and the data frame `steps`
#'   (`step`, `variable_x`, `variable_y`, `increment`, `pillai`). Step 1 is the
#'   first pair; each later step adds one variable, and has `NA` for the other
#'   block.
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
