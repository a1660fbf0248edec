#' The forms that data may take
#'
#' Every analysis function reads its data in the same way. Samples are rows.
#' Nothing is transposed, imputed or recoded without your asking.
#'
#' @section Accepted objects:
#' * Numeric, integer or logical matrices, vectors and `table`s. A double matrix
#'   is read in place, without a copy.
#' * Data frames, tibbles and data.tables with numeric or logical columns. One
#'   text or factor column of unique values becomes the sample names. So does a
#'   first column of unique whole numbers with a name such as `X`, `id` or
#'   `sample_id`. Other text, factor, date or list columns are an error.
#' * Sparse and dense `Matrix` objects, which are made dense.
#' * `SummarizedExperiment` and `ExpressionSet` objects, whose samples are their
#'   columns. `assay` picks the assay.
#'
#' @section Matching samples:
#' If both have sample names, the rows of `y`, `covariates` and `blocks` are
#' matched to those of `x` by name. Names that overlap only in part are an
#' error. Without names, or with none in common (a warning), rows are paired by
#' position. The automatic row numbers of a data frame are not names.
#'
#' @section Awkward values:
#' * Wholly empty columns are dropped. So are empty rows, unless another table
#'   has data for that sample: then they are missing values.
#' * Missing values are an error, unless `na.action = na.omit`. Infinite values
#'   are always an error, and so is a last row named like a total.
#' * Constant columns are left out with a warning. Positions in results always
#'   refer to your own columns, counting those left out and the sample names.
#' * Of duplicated or collinear columns, only the first can be selected.
#'
#' @section Covariates:
#' Both blocks are regressed on the covariates, with an intercept. Text and
#' factor columns are groups. Collinear covariates count once, and a column that
#' they explain wholly counts as constant. Text groups that differ only in case,
#' spaces or a full stop get a warning, and a group of one sample a message.
#'
#' Plain residuals are not independent rows, and would inflate the tests. So `k`
#' covariates cost `k` rows: as in Theil's residuals, the rows that they fit best
#' are set aside, and the residuals are turned as little as possible onto the
#' rest. Correlations stay those of the plain residuals. Your own `orderings` and
#' `permutations` still list all complete samples.
#'
#' @examples
#' genes <- data.frame(id = rownames(scca_example$x), scca_example$x)
#' mirna <- scca_example$y[400:1, ]
#' scca_search(genes, mirna, sx = 2)
#' @name sccatest-input
NULL
