#' Are two tables related, how strongly, and through which variables?
#'
#' Analyses a study in one call. It tests whether two tables are related, and counts their
#' relations. For each it gives the strength, the share of each table that it explains, and the
#' variables that you can name. It also lists the pairs of variables that are correlated. Every
#' answer allows for the search among so many variables.
#'
#' The tables may have counts, zeros, missing values and factors. The study may have covariates,
#' noisy samples, repeated visits, and samples on a map or in a pedigree. The printout says what
#' was done to the data. [sccatest-glossary] defines the terms, and `docs/method.md` in the
#' package's source has the formulas and the reasons.
#'
#' @section Reading the answer:
#' **The test.** The null hypothesis is that no variable of `x` is correlated with any variable of
#' `y`, once the covariates are removed. Its *sparse* part finds a few strongly related variables,
#' and its *dense* part a weak relation that many share, even behind a table's own factors.
#'
#' **The relations.** A relation is a pair of scores, one from each table, that correlate beyond
#' the relations before it. Its `correlation` is measured in subjects that the fit did not see, and
#' is what you can expect in new ones. Better weights may exist, so it has a lower limit and no
#' upper one. The count is cautious: with fewer than about 40 subjects it seldom exceeds one. If
#' `stability` is below 0.8, neighbouring relations mix, so read their variables together.
#'
#' **The members** of a relation are the variables that go with the other table's score, at the
#' false discovery rate `fdr`. Name those, and not the variables with large loadings or with a
#' significant partner, whose error rate is unknown.
#'
#' **The pairs** are ranked by a `statistic` that is like a z-score. It gives less weight to noisy
#' samples, and to correlations that a few subjects carry. `q.value` controls the false discovery
#' rate, and `p.adjusted` the chance of even one false pair. No pair is significant unless the test
#' is. The list holds at most 100,000 pairs; `options(sccatest.max_pairs = )` changes that.
#'
#' **The root-Pillai trace** of the best `sx` and `sy` variables answers the question of
#' [sccatest()], and `summary()` shows it. With fewer than about ten subjects for each covariate,
#' rely on its interval and not on its estimate.
#'
#' @section What is removed, and what cannot be:
#' **Covariates.** Curves, seasons, steps and interactions are fitted where the tables show them.
#' No method can remove a covariate that was measured with error, such as diet from a
#' questionnaire: what the measurement missed still relates the tables. And if you chose the
#' samples by case status, two separate causes of the disease can look related.
#'
#' **Counts.** Samples that were sequenced deeply in one table often were in the other too, and
#' that alone relates all their columns. Proportions, logarithms and log-ratios do not cure it, so
#' name such tables in `counts`. Pass the counts themselves if you have them: after rounding, or
#' for presence and absence, real differences in diversity are removed with the depth. A finding
#' concerns a taxon's share of the reads, so if one taxon blooms, the rest seem to fall.
#'
#' **Near samples.** With `coordinates` or `kinship`, each variable is compared with its neighbours
#' or relatives, and the correlations are those of these local contrasts. A relation that lies
#' wholly in a broad gradient cannot be told from that gradient, and is not reported.
#'
#' **Missing values** make correlations look weaker than they are. A column is left out if it is
#' constant, if the covariates explain it, if it has too many missing values, or if its variation
#' comes from fewer than about five subjects.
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
#'   It is rounded up to one less than a multiple of 256, so 999 becomes 1023. With more than
#'   255, a small study is also split more often, which steadies its relations and can take two
#'   seconds.
#' @param fdr A number between 0 and 1: the false discovery rate of the members and of the pairs.
#' @param conf.level A number between 0 and 1: the confidence level of the intervals.
#'   Relations are significant if their p-value is at most `1 - conf.level`.
#' @param counts `NULL`, or the tables that hold counts in any form, and whose
#'   sequencing depth is not part of your question: `"x"`, `"y"` or `c("x", "y")`. `"none"`
#'   says that the totals are part of the question. With `NULL`, you get a warning if the
#'   depths of the two tables go together.
#' @param curves `TRUE` or `FALSE`: whether to fit what the covariates leave beyond straight
#'   lines, where the tables show it.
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
#'     curve, or `NA`. `members_x` and `members_y` count its members. `explained_x` and
#'     `explained_y` are the shares of each prepared table's variance that the other table's
#'     held-out score explains. They allow for chance, and so can be a little below 0.}
#'   \item{`significant_relations`}{The number of significant relations, not counting curves.}
#'   \item{`loadings`}{A data frame with the columns `block` (the table, `"x"` or `"y"`),
#'     `variable`, `position`, `relation`, `loading`, `cross_loading` and `q.value`. The loading is
#'     the correlation with the table's own score, and the cross-loading that with the other table's
#'     held-out score. A member has a `q.value` of at most `fdr`. It is `NA` unless the relation is
#'     significant. Each relation lists its members and its 5,000 strongest loadings in each table.}
#'   \item{`pairs`}{A data frame of the pairs whose `q.value` is at most `fdr`, and of at least
#'     the ten strongest. Its columns are `variable_x`, `variable_y`, `position_x`,
#'     `position_y`, `correlation`, `p.adjusted`, `q.value`, `statistic`, `relation`, `samples` and
#'     `observed`. `relation` is the significant one that accounts for most of the pair's
#'     correlation, or `NA` if all together account for less than half. `samples` counts those in
#'     which both variables were measured, and `observed` is their correlation there. Missing
#'     values pull `correlation` towards 0.}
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
#'     the standardised `statistics`. The first row of those is for your data. A column
#'     `evened` has the dense statistic of the evened tables, where those differ.}
#'   \item{`data`}{A description of what was analysed. It includes the numbers of `samples` and
#'     `subjects`, the share of each table's values that was missing and `filled`, the tables
#'     that were taken as `counts`, the `curves` that were fitted, and the `nearness` that was
#'     allowed for.}
#'   \item{`diagnostics`}{Whether the result is `reliable`, and if not its `problems` and any
#'     `suspect_samples`. See [sccatest-diagnostics].}
#'   \item{`model`}{What `predict()` and `coef()` need. Use them, and not this field.}
#'   \item{`method`, `data.name`, `parameter`, `null.value`, `alternative`}{The usual fields
#'     of a test in R. `parameter` is the number of resamples.}
#'   \item{`settings`, `format_version`}{The arguments as they were run, and the version of
#'     this layout, which is 5.}
#' }
#' The result does not hold the whole tables, and can be stored with [saveRDS()]. Call
#' [set.seed()] first if you want a result that can be repeated.
#' @seealso [summary.scca_analysis()], [plot.scca_analysis()], [predict.scca_analysis()] and
#'   [tidy.scca_analysis()] work on the result. [scca_outcomes()] tests outcomes,
#'   [scca_difference()] compares groups,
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
#' # The significant pairs as a network, for igraph or Cytoscape. The prefixes
#' # keep a gene and its protein apart.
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
