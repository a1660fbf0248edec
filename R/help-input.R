#' The forms that your data may take
#'
#' Every analysis function reads its data in the same way. Each table needs its
#' samples in rows and its variables in columns. A table that seems to be the
#' other way round is never turned for you: you get an error that says how to
#' turn it. Where the meaning of your data has to be guessed, a warning says how
#' to settle it, and the printout repeats the guess as a note.
#'
#' @section Accepted objects:
#' * Numeric, integer or logical matrices, vectors and `table`s are accepted. So
#'   are sparse and dense `Matrix` objects, which are made dense.
#' * Data frames, tibbles and data.tables need numeric or logical columns, apart
#'   from the sample names. [scca()] also takes factors. It makes a column of 0 and 1
#'   for each level, or ranks the levels if the factor is ordered. Other text, dates
#'   and lists give an error that names the columns.
#' * In columns from haven, the codes for missing values count as missing.
#' * `SummarizedExperiment`, `SingleCellExperiment`, `ExpressionSet`, `phyloseq`,
#'   `otu_table`, `DGEList` and `EList` objects know where their samples are, so
#'   pass them as they are. The first assay is used unless `assay` picks another,
#'   and the printout names it. `assay = list(y = "logcounts")` picks one for `y` alone.
#'   For new samples, the default is the assay that the fit took.
#' * Pass a `MultiAssayExperiment` as both `x` and `y`, and name two experiments
#'   with `assay = list("rna", "mirna")`. If an experiment holds several assays,
#'   choose one with `assay = list(c("rna", "logcounts"), "mirna")`. The patients
#'   who are in both experiments are used. Several samples of a patient in one
#'   experiment give an error, since nothing says how to pair them.
#'
#' A `dist` object gives an error. Pass the table that it was computed from. So do a Seurat
#' object, from which you must take a table, and survival times, which are for [scca_outcomes()].
#'
#' `x` and `y` may be one table, as when [scca_difference()] looks for genes whose
#' correlations differ between groups. Each pair is then listed and counted once.
#'
#' @section What names the samples:
#' Sample names may be in any of these places. A column of names is never analysed.
#' * They may be the row names. The row numbers that a data frame gets
#'   automatically do not count as names.
#' * They may be in a column of text, if it is the only one in which every value is
#'   different.
#' * They may be in a first column of different whole numbers that has a name such
#'   as `X`, `id` or `sample_id`.
#' * They may be in any column of different whole numbers that another table has
#'   too. In a wide table of counts, it must be among the first or last 20 columns.
#'   The numbers 1 to n could also be ranks or days, so such a column must come
#'   first, be named like an ID, or have the same name in both tables.
#'
#' If a table has several kinds of name, those that the other table shares are
#' used, and the row names come first.
#'
#' @section How samples are matched:
#' The rows of `y`, `covariates`, `blocks`, `subjects` and `data` are matched to
#' those of `x`.
#'
#' | If the names are | then the rows are |
#' |---|---|
#' | the same, apart from case, punctuation, leading zeros or R's leading `X` | matched by name |
#' | the same but for a prefix or suffix | paired if they are in the same order, or else refused |
#' | shared only in part | refused, but `data` may list further samples |
#' | repeated | paired if they are in the same order, or else refused |
#' | small whole numbers, as sorting leaves them | matched, with a warning if that moves them |
#' | 1 to n against 2 to n + 1, or 0 to n - 1 | paired by position, with a note |
#' | all different | paired by position, with a warning |
#' | absent, or 1 to n against other names | paired by position |
#'
#' If visits are named after their subject, `data` may have one row for each
#' subject, or one for each visit in the order of `x`. The names `s1` and `s1.1`,
#' which a data frame makes of a repeated `s1`, count as that repeated name.
#'
#' To make clear that numbers are sample IDs, pass them as a column named `id`. A
#' covariate without names is taken to be in the order of `x`. You get a warning
#' if another table was in a different order.
#'
#' @section Missing values:
#' [scca()] fills in the missing values of `x` and `y`. Each gets the value that
#' the covariates predict for it, or without covariates its column's average. This
#' makes correlations look weaker than they are. Samples that lack a covariate, a
#' subject or a whole row are left out, with a message.
#'
#' The other functions fill in nothing. They stop at a missing value, unless
#' `na.action = na.omit` tells them to leave out its sample.
#'
#' Columns that are wholly empty are left out. So are empty rows, unless another
#' table has data for that sample, in which case they are missing values.
#'
#' @section Detection limits:
#' Values written as `"<LOD"`, `"<0.05"`, `"BDL"` or `"not detected"` are ranked
#' lowest in their column, as ties. Those written as `">ULOQ"` or `">500"` are ranked
#' highest. This needs `transform = "rank"`, which is the default of [scca()].
#' Without ranks, and in covariates, you must replace them by numbers. `"ND"` gives
#' an error, because it can also mean that a value was not determined.
#'
#' @section Failed samples:
#' A sample whose assay failed is often saved as a row of zeros, or of one constant.
#' Samples that failed in both tables would pass for a relation. So [scca()] leaves
#' such a row out, with a message, if the table's other rows make it improbable.
#' The other functions keep it, and warn. An empty row in a table with many zeros is
#' not improbable, and is kept. If such samples are real, as flat copy numbers may be,
#' wrap the table in [I()], and all are kept.
#'
#' @section Other awkward values:
#' * An infinite value gives an error. So do a last row that is named like a total,
#'   and a title, or a row of units or taxonomy, above or below the data.
#' * The row `#q2:types` of a QIIME 2 metadata file sets the types of the columns.
#' * Constant columns are left out. Positions in a result still refer to your own
#'   columns, counting those that were left out and the sample names.
#' * If columns are copies or combinations of each other, only the first can be selected.
#'
#' @section Data that draw a warning:
#' * Sample names repeat. If you have several samples of a subject, give `subjects`
#'   to [scca()].
#' * Both tables are counts, and their row totals go together. Sequencing depth alone
#'   would then relate them. Name such tables in `counts` of [scca()].
#' * The two tables are parts of one composition, so that their common total relates them.
#' * The tables share both their row and their column names, and the rows look like
#'   genes or other features.
#' * The row names look like measurements, as when `row.names = 1` took a variable.
#' * A table is square and symmetric, like a matrix of distances.
#' * A column of `x` is perfectly correlated with one of `y`.
#'
#' @section Covariates:
#' Both tables are regressed on the covariates, and what is left is analysed. Text
#' and factors are fitted as groups, and so are numbers with haven's value labels.
#' Other numbers are fitted as trends: straight lines, or in [scca()] curves where
#' the tables need them. The printout says how each was fitted.
#'
#' Three cases get a warning, which [factor()] settles if you do mean groups:
#' * Numbers take 3 to 10 whole values that repeat, or are named like an ID. Wrap
#'   them in [I()] if you mean a trend.
#' * Whole numbers or dates are stored as text, and make many small groups. Convert
#'   them to numbers if you mean a trend.
#' * The names of two groups differ only in case, spaces or a full stop.
#'
#' A covariate's name never changes the test. In [scca()], a covariate with ten groups or
#' more, of five samples or fewer on average, is taken as the subjects. Larger groups are
#' taken as batches, with a warning if their name suggests people. This is settled once, for
#' all groups and links of a study.
#'
#' Covariates that repeat each other count once. A column that they explain wholly
#' counts as constant.
#'
#' A formula such as `~ age * sex + splines::ns(bmi, 3)` takes its variables from
#' `data`, then from the sample data of any of the tables, and last from where you wrote
#' it. Tables whose sample data disagree on a variable give an error.
#' `~ .` stands for every column of `data`
#' but the IDs, and `~ 1` for no covariates. A formula is evaluated on the samples that
#' are analysed. `blocks` and `subjects` may be formulas too.
#'
#' The published tests need independent rows, which the residuals of a regression
#' are not. So in those tests `k` covariates cost `k` rows. As in Theil's residuals,
#' the rows that the covariates fit best are set aside, and the residuals are rotated
#' as little as possible onto the rest. The correlations do not change. Your own
#' `orderings` and `permutations` still list all complete samples.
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
