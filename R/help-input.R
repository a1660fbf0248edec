#' The forms that data may take
#'
#' Every analysis function reads its data in the same way. Samples are rows.
#' Nothing is transposed, imputed or recoded without your asking. Where
#' the meaning of the data is a guess, you get a warning that says how to
#' settle it, and the printout repeats it as a note.
#'
#' @section Accepted objects:
#' * Numeric, integer or logical matrices, vectors and `table`s. A double matrix
#'   is read in place, without a copy.
#' * Data frames, tibbles and data.tables with numeric or logical columns. Text
#'   other than IDs, dates and lists are an error. So are factors, except in
#'   `scca()`, which makes indicator columns of them, or ranks if they are ordered.
#' * Columns from haven. Their codes for missing values are missing.
#' * Sparse and dense `Matrix` objects, which are made dense.
#' * `SummarizedExperiment` (and so `SingleCellExperiment`), `ExpressionSet`,
#'   `phyloseq`, `otu_table`, `DGEList` and `EList` objects, in the orientation
#'   that they state. `assay` picks the assay, and the printout names it.
#' * A `MultiAssayExperiment`, as both `x` and `y`, with
#'   `assay = list("rna", "mirna")`. Its sample map matches the patients, and
#'   those in both experiments are used.
#'
#' A `dist` object is an error: pass the table that it came from.
#'
#' @section What names the samples:
#' * Row names. The automatic row numbers of a data frame are not names.
#' * The one text or factor column of unique values.
#' * A column of unique whole numbers that another table has too, as a column or
#'   as its sample names. In a wide table of counts it must be among the first or
#'   last 20 columns. Since 1 to n may also be ranks or days, such a column must
#'   have the same name in both tables, be named like an ID, or come first in a block.
#' * A first column of unique whole numbers with a name such as `X`, `id` or
#'   `sample_id`.
#'
#' Such columns are never analysed. If a table has several kinds of name, those
#' that the other table shares are used, and of those the row names first.
#'
#' @section Matching samples:
#' The rows of `y`, `covariates`, `blocks`, `subjects` and `data` are matched to
#' those of `x`.
#'
#' | The names are | The rows are |
#' |---|---|
#' | the same, apart from case, punctuation, leading zeros or R's leading `X` | matched by name |
#' | the same but for a prefix or suffix | paired if in the same order, else an error |
#' | shared only in part, or repeated and in another order | an error; `data` may list more |
#' | small whole numbers, as sorting leaves them | matched, with a warning if that moves them |
#' | 1 to n against 2 to n + 1, or 0 to n - 1 | paired by position, with a note |
#' | all different | paired by position, with a warning |
#' | absent, or 1 to n against other names | paired by position |
#'
#' To vouch for numbers as IDs, pass them as a column named `id`. A covariate
#' without names follows `x`, with a warning if another table had to be reordered.
#'
#' @section Awkward values:
#' * Wholly empty columns are dropped. So are empty rows, unless another table
#'   has data for that sample: then they are missing values.
#' * Missing values are an error, unless `na.action = na.omit`; `scca()` fills
#'   gaps. Infinite values are always an error, and so is a last row named like
#'   a total.
#' * Constant columns are left out with a warning. Positions in results always
#'   refer to your own columns, counting those left out and the sample names.
#' * Of duplicated or collinear columns, only the first can be selected.
#'
#' @section Data that draw a warning:
#' * Repeated sample names. For several samples of a subject, use
#'   `scca(subjects = )`.
#' * Two tables of counts whose row totals go together, beyond what the
#'   covariates explain. Sequencing depth alone would relate them.
#' * Tables that share both row and column names, where the rows differ in level
#'   or are centred, as features would be.
#' * A square symmetric matrix.
#' * A column of `x` that is perfectly correlated with one of `y`.
#'
#' @section Covariates:
#' Both blocks are regressed on the covariates, with an intercept. Text and
#' factor columns are groups, as are numbers with haven's value labels. Other
#' numbers are slopes. If they take 3 to 10 whole values that repeat, or are named
#' like an ID, a warning asks for [factor()] or [I()] around them. The printout
#' says how each was fitted.
#'
#' Collinear covariates count once, and a column that they explain wholly counts
#' as constant. Text groups that differ only in case, spaces or a full stop get a
#' warning, and a group of one sample a message.
#'
#' A formula such as `~ age * sex + splines::ns(bmi, 3)` takes its variables from
#' `data`, and else from where it was written. `~ .` is every column of `data`
#' but the IDs, and `~ 1` is no covariates. It is evaluated on the samples that
#' are analysed. `blocks` and `subjects` may be formulas too.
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
#'
#' sheet <- data.frame(id = rownames(mirna), site = c("north", "south"), age = 20 + 1:400 / 8)
#' scca_search(genes, mirna, sx = 2, covariates = ~ site + age, data = sheet)
#' @name sccatest-input
NULL
