#' Check for diminishing returns
#'
#' A greedy search comes near the best set if returns diminish, which means that a variable
#' adds no more to a set than to a subset of it. A measure with this property is called
#' submodular. This function is the paper's check of whether the root-Pillai trace has it.
#' [sccatest-glossary] defines the terms.
#'
#' It draws a set of `size` variables from each table, and takes the first `nested` of each as the
#' subset. For random pairs of other variables it then compares what the pair
#' adds to the subset and to the set. Few negative differences mean that the
#' trace is close to submodular.
#'
#' @inheritParams sccatest
#' @param size A whole number: how many variables of each table are in the larger set.
#' @param nested A whole number below `size`: how many are in the smaller set.
#' @param draws A whole number: how many pairs to try.
#' @return A list of class `"scca_submodularity"`: the vector `differences`, the
#'   data frame `draws` (`variable_x`, `variable_y`, `gain_nested`, `gain_full`,
#'   `difference`), and `set`, the positions of the larger set in each table.
#' @examples
#' set.seed(1)
#' check <- scca_submodularity(scca_example$x, scca_example$y)
#' check
#' plot(check)
#' @export
scca_submodularity <- function(x, y, size = 6, nested = 5, draws = 100,
                               covariates = NULL, transform = c("none", "rank"),
                               na.action = na.fail, assay = NULL,
                               threads = getOption("sccatest.threads", 2),
                               progress = interactive(), ..., data = NULL) {
  check_dots(...)
  size <- check_count(size, "size", least = 2L)
  nested <- check_count(nested, "nested")
  draws <- check_count(draws, "draws")
  check_memory(100 * draws, paste0("`draws = ", big(draws), "`"), "Ask for fewer")
  if (nested >= size) reject("nested", paste0("below `size` (", size, ")"), nested)
  engine <- new_engine(threads, progress)
  rules <- published_rules(transform, na.action)
  study <- read_study(x, y, list(covariates = covariates), data, assay, rules, engine)
  check_set_size(size, widths(study$tables), study$design)
  found <- draw_gains(study$tables, c(nested, size), draws, engine)
  differences <- found$gains[1L, ] - found$gains[2L, ]
  added <- Map(usable_labels, study$tables, found$added)
  fields <- list(
    differences = differences,
    draws = data.frame(
      variable_x = added$x, variable_y = added$y,
      gain_nested = found$gains[1L, ], gain_full = found$gains[2L, ], difference = differences
    ),
    set = Map(user_positions, study$tables, found$set)
  )
  name <- name_data(substitute(x), substitute(y))
  new_result("scca_submodularity", fields, study, name, list(size = size, nested = nested))
}
