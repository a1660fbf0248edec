#' Do the correlations differ between groups?
#'
#' Tests whether any variable of `x` is correlated with one of `y` differently in
#' some groups than in others, such as patients and controls, and lists the pairs
#' for which that is so. The test allows for the search over all pairs. [sccatest-glossary]
#' defines the terms.
#'
#' Each group is prepared by itself, as [scca()] would prepare it. Groups may
#' therefore differ in size, and their variables in mean, spread and skew, and none
#' of that counts as a difference. A variable is compared only between groups in
#' which it can be analysed.
#'
#' Noise, shallow sequencing, zeros and missing values make a correlation look weaker
#' than it is, and so do fewer samples of each subject after `compare = "between"`. If one
#' group has more of them, that shows as a difference too. The printout says so where the
#' groups differ in their zeros and missing values, total counts, spread or samples per subject.
#'
#' With more than two groups, every two are compared. The p-values and q-values
#' are multiplied by the number of comparisons, and more resamples are drawn for a comparison
#' whose p-value is small, so that it can still be significant.
#'
#' @inheritParams scca
#' @param groups A vector, or a formula such as `~ diagnosis`: each sample's group. A
#'   subject may be in several groups, as before and after a treatment. Samples
#'   without a group are left out.
#' @param conf.level A number between 0 and 1. The printout says "Yes" if the p-value
#'   is at most `1 - conf.level`.
#' @param coordinates,kinship Must be `NULL`. Allowing for near samples would change the
#'   correlations of each group by another amount. Pass sites or families as `subjects`.
#' @return A list of class `"scca_difference"`:
#' \describe{
#'   \item{`p.value`}{For the hypothesis that every pair has the same correlation in all
#'     groups.}
#'   \item{`pairs`}{The pairs that differ at the false discovery rate `fdr`, and at
#'     least the ten that differ most. It has the columns that it has in [scca()],
#'     where `correlation` is that of both groups together. It also has the two groups
#'     `group_1` and `group_2`, the pair's `correlation_1` and `correlation_2` in them,
#'     and their `difference`, the first minus the second.}
#'   \item{`significant_pairs`}{How many pairs have a `q.value` of at most `fdr`.}
#'   \item{`comparisons`}{A row for each two groups, with their own `p.value`, that
#'     value `p.adjusted` for the number of comparisons, and their count of `pairs`.}
#'   \item{`groups`}{A row for each group: its `samples` and `subjects`, and the shares
#'     `zeros_x` and `zeros_y` of its values that are zero or missing. `depth_x` and `depth_y`
#'     are the median total of a sample, for tables of counts. `spread_x` and `spread_y` are the
#'     median standard deviation of a variable.}
#'   \item{`omitted`}{How many samples were left out before they were split into groups.}
#'   \item{`left_out`}{The columns that could not be analysed in a `group`, and why.}
#'   \item{`diagnostics`, `settings`, `format_version`}{As in [scca()].}
#' }
#' @seealso [plot.scca_difference()] for the printout, the plot and data frames.
#' @examples
#' set.seed(1)
#' x <- scca_example$x[, 1:20]
#' y <- scca_example$y[, 1:20]
#' treated <- rep(c("no", "yes"), 200)
#' # One more pair is correlated, in the treated samples alone.
#' y[, 9] <- y[, 9] + (treated == "yes") * x[, 12]
#' difference <- scca_difference(x, y, treated)
#' difference
#' plot(difference)
#' @export
scca_difference <- function(x, y, groups, covariates = NULL, subjects = NULL, data = NULL,
                            resamples = 999, fdr = 0.05, compare = c("all", "within", "between"),
                            transform = c("rank", "none"), counts = NULL, curves = TRUE,
                            conf.level = 0.95, assay = NULL,
                            threads = getOption("sccatest.threads", 2), progress = interactive(),
                            ..., coordinates = NULL, kinship = NULL) {
  check_dots(...)
  refuse_nearness(coordinates, kinship)
  rules <- scca_rules(transform, compare, counts, curves)
  settings <- scca_settings(resamples, fdr, conf.level)
  engine <- new_engine(threads, progress)
  annotations <- list(
    covariates = covariates, subjects = subjects, groups = if (!missing(groups)) groups
  )
  settled <- settle_study(read_matched(both_objects(x, y), annotations, data, assay, rules), rules)
  settled$tables <- with_readings(settled$tables, rules$counts)
  studies <- prepare_groups(settled, engine)
  comparisons <- utils::combn(names(studies), 2L)
  each <- divide_settings(settings, ncol(comparisons))
  found <- map_comparisons(ncol(comparisons), engine, "Comparing groups", function(k, engine) {
    two <- studies[comparisons[, k]]
    part <- function(name) lapply(two, `[[`, name)
    compare_groups(part("tables"), part("design"), lapply(two, shared_units), each, engine)
  })
  studies <- question_groups(studies, found, comparisons, each, engine)
  name <- name_data(substitute(x), substitute(y))
  new_difference(found, comparisons, settled, studies, settings, name)
}

refuse_nearness <- function(coordinates, kinship) {
  if (!is.null(coordinates) || !is.null(kinship)) {
    abort(
      paste(
        "scca_difference() cannot use", if (is.null(kinship)) "`coordinates`." else "`kinship`.",
        "Allowing for near samples changes a correlation, and would change it by another amount",
        "in each group, which would pass for a difference."
      ),
      "Pass sites, periods or families as `subjects`, if they are independent of each other."
    )
  }
}
