#' Glossary
#'
#' This page defines the terms that the help, the printouts and the vignettes use.
#'
#' @section Your study:
#' \describe{
#'   \item{Table}{One set of measurements, with a row for each sample and a column for each
#'     variable. The two tables are called `x` and `y`. In results, the column `block` says
#'     which of them a variable belongs to.}
#'   \item{Sample}{One row of each table, such as one stool sample or one tumour.}
#'   \item{Variable}{One column of a table, such as a gene or a metabolite. Its `position`
#'     is its column number in the table that you passed.}
#'   \item{Subject}{The person, family or litter that a sample comes from. Samples of one
#'     subject may resemble each other, but different subjects must be independent. If you
#'     give no `subjects`, each sample is its own subject.}
#'   \item{Sample sheet}{A data frame that describes the samples, and that you pass as `data`.}
#'   \item{Covariate}{Something that may affect both tables but is not of interest, such as
#'     age or batch. To *adjust* for it is to remove its effect by regression. What is left
#'     of a variable is its *residual*.}
#'   \item{Group}{The samples that share one value of a categorical covariate, or of `groups`.}
#'   \item{Block}{In [scca_permtest()], a set of samples within which the permutations stay.}
#'   \item{Coordinates and kinship}{Where or when each sample was taken, and how closely the samples
#'     are related by descent. Near or related samples may be alike in both tables, and that alone
#'     is not a relation.}
#'   \item{Sequencing depth}{The total number of reads in a sample.}
#'   \item{Composition}{A table whose rows add up to a fixed total, such as percentages.}
#'   \item{Normal scores}{Ranks that have been put on the scale of a normal distribution.
#'     They keep the order of the values, and stop skew and outliers from deciding a
#'     correlation. They are not the scores of a relation.}
#' }
#'
#' @section What is found:
#' \describe{
#'   \item{Score}{A weighted sum of the variables of one table, which gives one number for each
#'     sample.}
#'   \item{Weight}{The number by which a variable is multiplied in a score.}
#'   \item{Relation}{Two scores, one from each table, that are correlated beyond the
#'     relations before them. Other tools call this a component or a canonical pair. A
#'     relation and its mirror image, with the signs of both scores reversed, are the same
#'     relation.}
#'   \item{Loading}{The correlation of a variable with the score of its own table. It can be large
#'     for a variable that has nothing to do with the other table.}
#'   \item{Held-out}{Not used in fitting. A sample's *held-out scores* come from fits that did not
#'     see its subject. Their correlation is not inflated by the search, and is what you can
#'     expect in new subjects.}
#'   \item{Cross-loading}{The correlation of a variable with the other table's held-out score.}
#'   \item{Member}{A variable whose cross-loading on a significant relation is significant too, at
#'     the false discovery rate `fdr`. The members with the largest loadings, positive or
#'     negative, are the *leading* ones. A variable can be a member of several relations.}
#'   \item{Explained share}{How much of a table's variance the other table's held-out score
#'     accounts for, after the table is prepared. It is the mean squared cross-loading, less what
#'     chance would give, and so can be a little below 0.}
#'   \item{Outcome}{A disease, a trait or a survival time that [scca_outcomes()] sets against the
#'     relations. A relation's *remaining* correlation is what is left once that outcome is
#'     adjusted for.}
#'   \item{Stability}{How well the loadings from a part of the subjects agree with those
#'     from all of them, from 0 to 1.}
#'   \item{Curve}{A covariate is fitted as a curve if its effect is not a straight line. A
#'     relation is a curve of an earlier one if it is only a bent version of it, through the
#'     same variables. It is shown, and not counted.}
#'   \item{Pair}{One variable of `x` together with one variable of `y`.}
#'   \item{Link}{In [scca_tables()], two tables that are analysed together.}
#' }
#'
#' @section How sure it is:
#' \describe{
#'   \item{Resample}{A copy of your data in which any relation between the tables has been
#'     broken at random. Resamples show how strong a finding chance alone can give.}
#'   \item{Permutation}{A resample in which the samples or subjects of one table are shuffled.}
#'   \item{Sign flip}{A resample in which each subject's residuals in one table are
#'     multiplied by 1 or by -1 at random. Noisy samples stay where they are, so it allows
#'     for unequal noise.}
#'   \item{Sparse and dense}{A sparse relation involves a few variables strongly. A dense
#'     one involves many variables, each perhaps weakly.}
#'   \item{False discovery rate}{The share of the significant pairs, or of the members, that you
#'     should expect to be false. A *q-value* is the lowest such rate at which a pair or a variable
#'     would be significant.}
#'   \item{Family-wise error}{The chance that even one of the significant findings is false.
#'     A column `p.adjusted` controls it.}
#'   \item{Lower limit}{The value `conf.low`, which the true correlation exceeds with the
#'     confidence that `conf.level` sets. The printout gives it after "at least".}
#'   \item{Borderline}{A count of relations is borderline if a p-value that decides it lies within
#'     a factor of two of the level. Another seed, or a few more samples, may change the count.}
#'   \item{Not shown}{Not significant. It does not mean that there is no relation, because
#'     the study may be too small to show one.}
#'   \item{Size and power}{How often a test calls unrelated tables related, and how often it
#'     finds a true relation.}
#'   \item{Conservative}{Erring on the safe side, with p-values that are larger or intervals
#'     that are wider than they need to be.}
#'   \item{Reliable}{None of the checks in [sccatest-diagnostics] found a problem.}
#' }
#'
#' @section The published method:
#' \describe{
#'   \item{Canonical correlation}{The largest correlation that a weighted sum of some
#'     variables of `x` can have with a weighted sum of some variables of `y`. Further
#'     canonical correlations belong to sums that are uncorrelated with the earlier ones.}
#'   \item{Pillai trace}{The sum of the squared canonical correlations of two sets of
#'     variables.}
#'   \item{Root-Pillai trace}{The square root of the Pillai trace. For one pair it is the
#'     size of their correlation. With several separate relations it can exceed 1, but never
#'     `sqrt(min(sx, sy))`. The
#'     *maximal* trace is that of the best `sx` and `sy` variables.}
#'   \item{Sample trace}{The trace of the selected variables in the samples that selected
#'     them. It is too high, and should not be reported as an estimate.}
#'   \item{Sparsity}{How many variables are selected from each table: `sx` and `sy`, or `s`
#'     for both.}
#'   \item{Greedy search}{A search that starts from the best pair, and adds the best
#'     variable at each step. The *refined* search also adds whole pairs, and swaps
#'     variables.}
#'   \item{Ordering}{One random order of the samples, in which [sccatest()] goes through them.}
#'   \item{Checkpoint}{A point in an ordering at which variables are selected and fitted on
#'     the samples so far. The *burn-in* is the samples before the first checkpoint.}
#'   \item{Wald interval}{The estimate, plus and minus a multiple of its standard error.}
#' }
#'
#' @seealso [scca()] for an analysis, and [sccatest-input] for the forms that data may take.
#' @name sccatest-glossary
#' @aliases glossary
NULL
