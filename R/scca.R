#' Are two tables related, how strongly, and through which variables?
#'
#' Analyses a study in one call. It tests whether two tables are related, counts their
#' relations, and gives the strength and the leading variables of each. It also lists the
#' pairs of variables that are correlated. Every answer allows for the search among so
#' many variables.
#'
#' The tables may have counts, zeros, missing values and factors, and the study may have
#' covariates, noisy samples and repeated visits. [sccatest-glossary] defines the terms.
#'
#' @section How the tables are prepared:
#' Each table is prepared separately, using only its own values and the covariates. The
#' printout says what was done, and `left_out` lists each column that was not analysed.
#'
#' 1. A factor becomes columns of 0 and 1. An ordered factor becomes its ranks.
#' 2. The observed values of each column are replaced by their normal scores. There is one
#'    exception. If the covariates clearly act in a straight line on a table's own scale, or
#'    on its logarithm, ranks would bend their effect into a false relation. The columns
#'    that they affect then stay on that scale.
#' 3. Each column is regressed on the covariates, using the samples in which it was
#'    observed. A missing value gets a residual of 0. Missing values therefore make
#'    correlations look weaker than they are. They do not create false ones.
#' 4. A column is left out if it is constant, if the covariates explain it, or if it has
#'    too many missing values for the covariates to be fitted. It is also left out if its
#'    variation comes from fewer than about five subjects. That limit is three without
#'    ranks, and a sixth of the subjects in small studies.
#'
#' A sample that the covariates fit exactly, such as one that is alone in its batch, says
#' nothing about a relation and is left out.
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
#' The null hypothesis is that no variable of `x` is correlated with any variable of `y`,
#' once the covariates are removed. The test has two parts. The *sparse* part finds a few
#' strongly related variables. It starts from the pair with the largest `statistic` (see
#' below), and adds one variable at a time up to `sx` and `sy`, as [scca_permtest()] does.
#' The *dense* part sums all squared correlations, and so finds weak relations that many
#' variables share.
#'
#' Both parts are compared with two kinds of resamples. Permutations exchange whole subjects
#' that have similar covariates, and are valid for any skew, ties and zeros. Sign flips of
#' whole subjects are valid for unequal noise and repeated samples. The larger p-value is
#' reported, so it is valid if either kind is. It is conservative if there are many
#' covariates for the number of samples.
#'
#' @section The relations:
#' A relation is a pair of scores, one from each table, that correlate beyond the
#' relations before it. A score is a weighted sum of its table's variables. The
#' weights are fitted on 60% of the subjects, the correlation is measured on the
#' other 40%, and this is done ten times. So `correlation` is what you can expect in new
#' subjects. Better weights may exist, so it has a lower limit and no upper one.
#'
#' The first relation has the p-value of the test. Each later one is tested on the
#' held-out subjects, and counts only if all before it are significant. The count
#' is cautious: with fewer than about 40 subjects it seldom exceeds one.
#'
#' In data with many zeros or small counts, one strong gradient can show twice: once as
#' itself, and once as its square. The same can happen if the same samples have missing
#' values in both tables. Such a second relation is marked as a curve of the earlier one,
#' and is not counted.
#'
#' Relations of similar strength mix, and it is then uncertain which variables belong to
#' which. `stability` warns of this. It runs from 0 to 1, and measures how well the loadings
#' from a part of the subjects agree with those from all. If it is below 0.8, read the
#' variables of neighbouring relations together.
#'
#' @section The strength of the best few variables:
#' `estimate` and `conf.int` answer the question of [sccatest()]: how strongly are the best
#' `sx` variables of `x` related to the best `sy` variables of `y`? The measure is the
#' root-Pillai trace, and `summary()` shows it.
#'
#' The estimate selects and fits the variables on some subjects and scores them on others,
#' so it tends to be too low. The trace in all samples tends to be too high. The interval
#' runs from below the first to above the second. It starts at 0 unless the test is
#' significant at the interval's level. With fewer than about ten subjects for each
#' covariate, the estimate can be far too high, and you should rely on the interval.
#'
#' @section The pairs:
#' Two rare variables can correlate strongly by chance, because a few samples decide their
#' correlation. Pairs are therefore ranked by a `statistic` that is like a z-score. It is
#' the correlation divided by a standard error that grows when few subjects carry it.
#'
#' `q.value` controls the false discovery rate. It is the mean number of pairs in a resample
#' that are at least as strong, divided by the number in your data. `p.adjusted` is stricter,
#' and controls the chance of even one false pair. It is the share of resamples whose
#' strongest pair is at least as strong. Each is the larger of the values from the two kinds
#' of resamples, and neither is below the p-value of the test. No pair is significant unless
#' that test is significant too, at the level that `conf.level` sets.
#'
#' Columns with the same prepared values, such as one lineage listed at several ranks,
#' count once towards the false discovery rate. All of them are listed. The list holds at
#' most 100,000 pairs, which you can change with `options(sccatest.max_pairs = )`.
#'
#' `pairs` is an edge list, which `igraph::graph_from_data_frame()` takes as it is.
#' For Cytoscape, save it with [write.csv()], import the file as a network, and
#' mark `variable_x` as the source and `variable_y` as the target. If both tables
#' use the same names, first put a prefix on each, as in the examples. Otherwise a
#' gene and its protein become one node.
#'
#' @inheritParams sccatest
#' @param x,y The two tables, with samples in rows, in any form that [sccatest-input]
#'   lists. They may have missing values and factors.
#' @param subjects `NULL` if all samples are independent. Otherwise a vector, or a formula
#'   such as `~ patient`, that says which samples come from the same person, family or
#'   litter. Subjects must be independent of each other, and may have any number of samples.
#'
#'   With nested or crossed groups, as in `~ family / person`, the subject is the smallest
#'   group that is independent of all others, here the family. `compare = "within"` then
#'   uses the changes within the innermost group, here the person. If the people are among
#'   the covariates, as in `~ person + time`, they are taken as subjects with
#'   `compare = "within"`.
#' @param compare A string that says which variation counts. `"all"` uses all of it,
#'   `"within"` only the changes within subjects, and `"between"` only the differences
#'   between the subjects' means.
#' @param transform A string: `"rank"` to analyse normal scores, or `"none"` to analyse the
#'   values as they are.
#' @param resamples A whole number: how many permutations to draw, and how many sign flips.
#'   It is rounded up to one less than a multiple of 256, so 999 becomes 1023.
#' @param fdr A number between 0 and 1: the false discovery rate of the pairs.
#' @param conf.level A number between 0 and 1: the confidence level of the intervals.
#'   Relations are significant if their p-value is at most `1 - conf.level`.
#' @param counts `NULL`, or the tables that hold counts, or proportions of counts, and whose
#'   sequencing depth is not part of your question: `"x"`, `"y"` or `c("x", "y")`. `"none"`
#'   says that the totals are part of the question. With `NULL`, you get a warning if the
#'   depths of the two tables go together.
#' @param curves `TRUE` or `FALSE`: whether to fit a numeric covariate as a curve where both
#'   tables need one.
#' @param relations A whole number: the most relations to look for. No more are tried than
#'   the narrower table has columns, and never more than 60. With 0 they are skipped.
#' @param coordinates `NULL`, or where or when each sample was taken: a vector of numbers or
#'   dates, a matrix or data frame with a column for each axis, a formula such as
#'   `~ east + north`, or a `dist` object. Distances are straight lines, so all axes need one
#'   unit. For latitude and longitude, pass projected coordinates, or great-circle distances as a
#'   `dist`. There may be at most 5,000 samples.
#' @param kinship `NULL`, or a symmetric matrix of relatedness, from a pedigree, from markers or
#'   from a phylogeny. Its rows are matched by name to the samples, or else to the `subjects`,
#'   and it may hold others too.
#'
#' @return A list of class `c("scca_analysis", "htest")`, with these fields:
#' \describe{
#'   \item{`p.value`}{The p-value for the hypothesis that the tables have no linear relation.
#'     It allows for trying every number of variables up to `sx` and `sy`.}
#'   \item{`p.values`}{The p-values of the `sparse` and the `dense` part, which tell you
#'     whether a few variables or many are related.}
#'   \item{`relations`}{A data frame with a row for each `relation` that was looked for. It
#'     gives the `correlation` in held-out subjects, its lower limit `conf.low`, the `p.value`
#'     and the `stability`. `curve_of` is the earlier relation of which this one is only a
#'     curve, or `NA`.}
#'   \item{`significant_relations`}{The number of significant relations, not counting curves.}
#'   \item{`loadings`}{A data frame with the columns `block` (the table, `"x"` or `"y"`),
#'     `variable`, `position`, `relation` and `loading`. For each relation it lists up to
#'     5,000 variables of each table, strongest first.}
#'   \item{`pairs`}{A data frame of the pairs whose `q.value` is at most `fdr`, and of at least
#'     the ten strongest. Its columns are `variable_x`, `variable_y`, `position_x`,
#'     `position_y`, `correlation`, `p.adjusted`, `q.value`, `statistic` and `relation`. The
#'     last is the significant relation that accounts for most of the pair's correlation. It
#'     is `NA` if the relations together account for less than half.}
#'   \item{`significant_pairs`, `copied_pairs`}{The number of pairs whose `q.value` is at most
#'     `fdr`, and how many of those only repeat another pair through a copy of a column.}
#'   \item{`variables`}{A data frame with a row for each variable that is in a listed or
#'     significant pair, or was ever selected. After `block`, `variable` and `position`, it
#'     gives the number of significant `partners`, and the `best_partner` with that pair's
#'     `correlation`, `p.adjusted` and `q.value`. `frequency` says how often parts of the data
#'     selected the variable, and `selected` whether the whole data did.}
#'   \item{`leading_correlations`}{The matrices behind the heat map of the pairs: their
#'     `correlations`, and which of them are `significant`.}
#'   \item{`estimate`, `stderr`, `conf.int`}{The root-Pillai trace of the best few variables,
#'     its standard error and its interval.}
#'   \item{`selected`}{The names and positions of those variables, as in [sccatest()]. They
#'     come from the refined search. A column made from a factor has the factor's position.}
#'   \item{`sample_estimate`, `sample_stderr`, `largest_possible`}{Their trace in all samples,
#'     which is not corrected for selection, its standard error, and the largest value that a
#'     trace of so many variables can have.}
#'   \item{`left_out`}{A data frame with a row for each column that was not analysed: `block`,
#'     `variable`, `position` and `reason`. The reason `"too many gaps"` means too many
#'     missing values.}
#'   \item{`resampling`}{For the `permutations` and for the `flips`, their own `p.values` and
#'     the standardised `statistics`. The first row of those is for your data.}
#'   \item{`data`}{A description of what was analysed. It includes the numbers of `samples` and
#'     `subjects`, the share of each table's values that was missing and `filled`, the tables
#'     that were taken as `counts`, and the `curves` that were fitted.}
#'   \item{`diagnostics`}{Whether the result is `reliable`, and if not its `problems`. See
#'     [sccatest-diagnostics].}
#'   \item{`model`}{What `predict()` and `coef()` need. Use them, and not this field.}
#'   \item{`method`, `data.name`, `parameter`, `null.value`, `alternative`}{The usual fields
#'     of a test in R. `parameter` is the number of resamples.}
#'   \item{`settings`, `format_version`}{The arguments as they were run, and the version of
#'     this layout, which is 4.}
#' }
#' The result does not hold the whole tables, and can be stored with [saveRDS()]. Call
#' [set.seed()] first if you want a result that can be repeated.
#' @seealso [summary.scca_analysis()], [plot.scca_analysis()], [predict.scca_analysis()] and
#'   [tidy.scca_analysis()] work on the result. [scca_difference()] compares groups,
#'   [scca_replicate()] tries the findings in new samples, and [scca_tables()] takes more than
#'   two tables. [sccatest()] is the published method, for clean and independent samples.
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
                 counts = NULL, curves = TRUE, relations = 5, coordinates = NULL, kinship = NULL) {
  check_dots(...)
  rules <- scca_rules(transform, compare, counts, curves)
  settings <- scca_settings(resamples, fdr, conf.level, relations)
  engine <- new_engine(threads, progress)
  annotations <- list(
    covariates = covariates, subjects = subjects, coordinates = coordinates, kinship = kinship
  )
  study <- read_study(x, y, annotations, data, assay, rules, engine)
  sizes <- check_sparsity(sx, sy, c(!missing(sx), !missing(sy)), study$tables, study$design)
  analyse_study(study, sizes, settings, name_data(substitute(x), substitute(y)), engine)
}

analyse_study <- function(study, sizes, settings, data_name, engine) {
  found <- analyse_tables(study$tables, study$design, sizes, settings, engine)
  related <- is_shown(found$test$p_values[["both"]], settings$conf_level)
  study <- question_finding(study, related, engine)
  fit <- new_analysis(found, study, sizes, settings, data_name)
  warn_if_unreliable(fit$diagnostics$problems)
  fit
}
