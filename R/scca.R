#' Are two tables related, how strongly, and through which variables?
#'
#' One call for a real study: counts, zeros, gaps, factors, covariates, noisy
#' samples and repeated visits. It gives a p-value for any linear relation, the
#' strength of the best few variables with an interval, and the pairs of variables
#' that are related at a false discovery rate. All allow for the search.
#'
#' @section Preparation:
#' Each table is prepared from itself and the covariates alone. The printout says
#' what was done, and `left_out` lists each column that was not analysed.
#'
#' 1. A factor becomes indicator columns, and an ordered one its ranks.
#' 2. Each column becomes the normal scores of its observed values. Where the
#'    covariates clearly act linearly on a table's own scale or on its logarithm,
#'    ranks would bend their effect into a false relation, so the columns that they
#'    affect stay on that scale.
#' 3. Each column is regressed on the covariates over its observed rows, and a
#'    gap gets the residual 0. Gaps so weaken correlations, and never feign them.
#' 4. A column is left out if it is constant, if the covariates explain it, if
#'    its gaps leave too few rows for the covariates, or if its variation rests on
#'    fewer than about five subjects: three without ranks, and in small studies a
#'    sixth of them.
#'
#' A sample that the covariates fit wholly, such as one that is alone in its batch,
#' says nothing about a relation and is left out.
#'
#' @section Covariates that do not act in a straight line:
#' If age has a curved effect on both tables, what a straight line leaves of it looks
#' like a relation. So each numeric covariate is tested for a curve, and gets a natural
#' spline if both tables show one. Where the effects of several covariates depend on each
#' other, they get one polynomial together. The printout names each curve and its degrees
#' of freedom. If the samples are too few to fit a clear curve, you get a warning.
#'
#' An interaction between two factors is removed only if you put it in the formula.
#'
#' @section Counts and proportions:
#' Samples that were sequenced deeply in one table often were in the other too, and that
#' alone relates all their columns. Dividing by the totals does not cure it, because deep
#' samples still have fewer zeros. Name such tables in `counts`. Each then adds two
#' covariates: the logarithm of a sample's total, and its mean of `log1p(count)`.
#' Proportions are first turned back into counts, by taking each sample's least positive
#' value as one read. To use [predict()] afterwards, you need the new samples' whole tables
#' of counts.
#'
#' Sequencing measures a taxon only relative to the others. A significant pair therefore
#' means that a taxon's abundance *relative to the typical taxon of its sample* goes with
#' the other variable. It does not mean that its absolute abundance does. If many taxa
#' rise together, the rest seem to fall, and can form pairs of the opposite sign. A change
#' in all taxa at once cannot be told from depth, and is removed with it. So is most of the
#' variation of a taxon that has most of the reads.
#'
#' Two parts of one composition, such as bacteria and fungi as percentages of all reads,
#' are related by their common total. Divide each by its own row totals first.
#'
#' @section The test:
#' The null hypothesis is that no variable of `x` is correlated with any of `y`,
#' given the covariates. The *sparse* statistic starts from the pair with the largest
#' `statistic` (see below), and follows the greedy path of [scca_permtest()] up to
#' `sx` and `sy` variables. The *dense* one sums all squared correlations, and finds
#' weak relations that many variables share.
#'
#' Both are resampled in two ways. Permutations, of whole subjects and within
#' groups of like covariates, hold for any skew, ties and zeros. Sign flips of whole
#' subjects hold for unequal noise and repeated samples. The larger p-value is
#' reported, and so holds if either way does. With many covariates for the rows, it
#' is conservative.
#'
#' @section The relations:
#' A relation is a pair of scores, one from each table, that correlate beyond the
#' relations before it. A score is a weighted sum of its table's variables. The
#' weights are fitted on 60% of the subjects, the correlation is measured on the
#' other 40%, and this is done ten times. So `correlation` is what new subjects can
#' be expected to show. Better weights may exist, so it has a lower end and no upper.
#'
#' The first relation has the p-value of the test. Each later one is tested on the
#' held-out subjects, and counts only if all before it are significant. The count
#' is cautious: with fewer than about 40 subjects it seldom exceeds one.
#'
#' Zeros and counts bend a strong gradient, so that its square shows as a second
#' relation. Values that the same samples lack in both tables can do the like. Such
#' a relation is marked as a curve of the earlier one, and is not counted.
#'
#' Relations of like strength mix, so that which variables belong to which is
#' unsure. `stability` says so: it is the agreement, from 0 to 1, between the
#' loadings from part of the subjects and those from all. Below 0.8, read the
#' variables of neighbouring relations together.
#'
#' @section The strength:
#' The target is the largest root-Pillai trace between `sx` and `sy` variables:
#' the root of the sum of their squared canonical correlations. For one pair it is
#' the size of their correlation, and it never exceeds `sqrt(min(sx, sy))`.
#'
#' The estimate selects and fits on some subjects and scores on others, so it
#' tends to be too low. The trace on all rows tends to be too high. The interval
#' runs from below the first to above the second, and starts at 0 unless the test
#' finds a relation at its level. With fewer than about ten subjects for each
#' covariate, the estimate can be far too high: rely on the interval.
#'
#' @section The pairs:
#' Two rare variables can correlate strongly by chance, because a few samples decide
#' it. So pairs are ranked by a `statistic` that is like a z-score: their correlation
#' over a standard error that grows when few subjects carry it.
#'
#' `p.adjusted` is the share of resamples whose strongest pair is as strong, which
#' controls the family-wise error. `q.value` is the mean number of resampled pairs
#' that are as strong, over the observed number. Each is the larger of the two
#' ways of resampling, and neither is below the p-value of the test. No pair is
#' significant unless that test finds a relation at the level that `conf.level` sets.
#'
#' Columns with the same prepared values, such as one lineage listed at several ranks,
#' count once towards the false discovery rate. All of them are listed, up to
#' `options(sccatest.max_pairs = 1e5)` pairs.
#'
#' `pairs` is an edge list, which `igraph::graph_from_data_frame()` takes as it is.
#' For Cytoscape, save it with [write.csv()], import the file as a network, and
#' mark `variable_x` as the source and `variable_y` as the target. If both tables
#' use the same names, first put a prefix on each, as in the examples. Otherwise a
#' gene and its protein become one node.
#'
#' @inheritParams sccatest
#' @param x,y The two tables, with samples in rows, in any form of
#'   [sccatest-input]. They may have missing values and factors.
#' @param subjects `NULL` if all samples are independent, or a vector or a formula
#'   such as `~ patient` that groups them: people, families or litters. Subjects
#'   must be independent, and may have any number of samples. With nested or crossed
#'   groups, as in `~ family / person`, the subject is the smallest group that is
#'   independent of all others, here the family. `compare = "within"` then takes changes
#'   within the innermost. People among the covariates, as in `~ person + time`, are taken
#'   as subjects with `compare = "within"`.
#' @param compare A string: which variation counts. `"all"` of it, changes
#'   `"within"` subjects, or differences `"between"` their means.
#' @param transform A string: `"rank"` for normal scores, or `"none"`.
#' @param resamples A whole number: how many of each kind. It is rounded up to one
#'   less than a multiple of 256.
#' @param fdr A number between 0 and 1: the false discovery rate of the pairs.
#' @param conf.level A number between 0 and 1: the level of the intervals.
#'   Relations are significant at one less this, which is 5% by default.
#' @param counts `NULL`, or the tables that hold counts or their proportions, and whose
#'   sequencing depth is no part of the question: `"x"`, `"y"` or `c("x", "y")`. `"none"`
#'   says that the totals are meant. With `NULL`, depths that go together draw a warning.
#' @param curves `TRUE` or `FALSE`: whether to fit a numeric covariate as a curve where both
#'   tables need one.
#' @param relations A whole number: the most relations to look for. It is capped by
#'   the widths of the tables, and at 60. With 0 they are skipped.
#'
#' @return A list of class `c("scca_analysis", "htest")`:
#' \describe{
#'   \item{`p.value`}{For no linear relation of any kind. It covers the choice of
#'     sparsity up to `sx` and `sy`.}
#'   \item{`p.values`}{Its parts, `sparse` and `dense`, which tell the kind of
#'     relation.}
#'   \item{`relations`}{A row for each relation that was looked for: `relation`,
#'     its `correlation` on held-out subjects, the lower end `conf.low`, `p.value`,
#'     `stability`, and `curve_of`, the earlier relation of which it is only a
#'     curve, or `NA`.}
#'   \item{`significant_relations`}{How many are significant, curves aside.}
#'   \item{`loadings`}{`block` (the table), `variable`, `position`, `relation`, and
#'     `loading`: the variable's correlation with its own table's score. Each
#'     relation lists at most the 5,000 strongest of a table, strongest first.}
#'   \item{`estimate`, `stderr`, `conf.int`}{The strength, and the interval to
#'     report.}
#'   \item{`selected`, `sample_estimate`}{As in [sccatest()], from the refined
#'     search. An indicator column has the position of its factor.}
#'   \item{`pairs`}{The pairs with `q.value` at most `fdr`, and at least the ten
#'     strongest: `variable_x`, `variable_y`, `position_x`, `position_y`,
#'     `correlation`, `p.adjusted`, `q.value` and `statistic`. A pair's `relation` is
#'     the significant one that accounts for most of its correlation. It is `NA` if
#'     together they account for less than half.}
#'   \item{`significant_pairs`, `copied_pairs`}{How many pairs have `q.value` at most
#'     `fdr`, and how many of those only repeat another through a copy of a column.}
#'   \item{`variables`}{A row for each variable that is in a listed or significant
#'     pair, or was ever selected: `block`, `variable`, `position`, the count of
#'     its significant `partners`, its `best_partner` with that pair's
#'     `correlation`, `p.adjusted` and `q.value`, the `frequency` with which parts
#'     of the data selected it, and whether all rows `selected` it.}
#'   \item{`left_out`}{A row for each column that was not analysed: `block`,
#'     `variable`, `position` and `reason`.}
#'   \item{`resampling`}{For `permutations` and for `flips`: the `p.values`, and
#'     the standardised `statistics`, with the observed ones in the first row.}
#'   \item{`data`}{What was analysed, with the counts of `samples` and `subjects`,
#'     and the share of each table's values that was `filled`.}
#'   \item{`diagnostics`}{`reliable` and `problems`; see [sccatest-diagnostics].}
#'   \item{`settings`, `format_version`}{The arguments as run, and the version of
#'     this layout.}
#' }
#' The result holds the selected columns but not the tables, and can be stored
#' with [saveRDS()]. Call [set.seed()] first for a result that can be repeated.
#' @seealso [summary.scca_analysis()], [plot.scca_analysis()],
#'   [predict.scca_analysis()] and [tidy.scca_analysis()] for the result.
#'   [sccatest()] is the published method, for clean and independent samples.
#' @examples
#' set.seed(1)
#' fit <- scca(scca_example$x, scca_example$y)
#' fit
#' fit$relations
#' head(fit$loadings)
#' head(fit$pairs)
#'
#' # The significant pairs as a network, for igraph or Cytoscape.
#' edges <- subset(fit$pairs, q.value <= 0.05)
#' edges$variable_x <- paste("x", edges$variable_x)
#' edges$variable_y <- paste("y", edges$variable_y)
#' write.csv(edges, tempfile(fileext = ".csv"), row.names = FALSE)
#' # With igraph: plot(igraph::graph_from_data_frame(edges, directed = FALSE))
#'
#' # Four visits of each of 100 people, adjusted for age.
#' sheet <- data.frame(person = rep(1:100, each = 4), age = runif(400, 20, 70))
#' scca(scca_example$x, scca_example$y, covariates = ~ age, subjects = ~ person, data = sheet)
#' @export
scca <- function(x, y, sx = 3, sy = sx, covariates = NULL, subjects = NULL, data = NULL,
                 compare = c("all", "within", "between"), transform = c("rank", "none"),
                 resamples = 999, fdr = 0.05, conf.level = 0.95, assay = NULL,
                 threads = getOption("sccatest.threads", 2), progress = interactive(), ...,
                 counts = NULL, curves = TRUE, relations = 5) {
  check_dots(...)
  rules <- scca_rules(transform, compare, counts, curves)
  settings <- scca_settings(resamples, fdr, conf.level, relations)
  engine <- new_engine(threads, progress)
  annotations <- list(covariates = covariates, subjects = subjects)
  study <- read_study(x, y, annotations, data, assay, rules, engine)
  sizes <- check_sparsity(sx, sy, c(!missing(sx), !missing(sy)), study$tables, study$design)
  analyse_study(study, sizes, settings, name_data(substitute(x), substitute(y)), engine)
}

analyse_study <- function(study, sizes, settings, data_name, engine) {
  found <- analyse_tables(study$tables, study$design, sizes, settings, engine)
  fit <- new_analysis(found, study, sizes, settings, data_name, engine)
  warn_if_unreliable(fit$diagnostics$problems)
  fit
}
