#' Which of several tables are related?
#'
#' Runs [scca()] on every two of three or more tables, and adjusts the p-values of
#' these *links* for their number, by Holm's rule. The chance of calling any two unrelated
#' tables related is then at most 5%. [sccatest-glossary] defines the terms.
#'
#' Tables may lack different samples. Each link uses the samples that both of its
#' tables have, which it finds by their names. A link with fewer than ten samples, or with
#' nothing to analyse, gets a row that says so, and the others still run. So do the links of
#' a table that is empty or holds only text.
#'
#' Each link is judged by itself. Two tables that both follow a third are therefore
#' linked too. The pairs and relations of a link are not adjusted for the number of
#' links, so read them where `p.adjusted` is small.
#'
#' @inheritParams scca
#' @param tables A named list of tables, each in any form of [sccatest-input], or a
#'   `MultiAssayExperiment` or its `experiments()`.
#' @param data `NULL`, or the sample sheet in which formulas are evaluated. It must
#'   list every sample of every table. What it lacks is looked for in the sample data of the
#'   tables themselves.
#' @param resamples A whole number: how many permutations to draw, and how many sign flips.
#'   More are drawn for a link whose p-value is small, until it can be significant after Holm's
#'   adjustment.
#' @param counts `NULL`, `"none"`, or the names of the tables that hold counts or their
#'   proportions; see [scca()].
#' @param assay `NULL`, or the assay to take from each Bioconductor object: one name or
#'   number for all, a list with one for each table, or a named list for some.
#' @return A list of class `"scca_tables"`:
#' \describe{
#'   \item{`links`}{A row for each two tables: `table_x`, `table_y`, the count of
#'     `samples` used, the `p.value`, `p.adjusted`, the count of significant `relations`,
#'     the `correlation` of the first one on held-out subjects, and the count of
#'     significant `pairs`. `note` says why a link was not analysed, and is otherwise `NA`.}
#'   \item{`fits`}{For each row of `links`, the whole result of [scca()], or `NULL`. They
#'     are named like `"genes:proteins"`.}
#'   \item{`diagnostics`, `settings`, `format_version`}{As in [scca()], for all links.}
#' }
#' @seealso [plot.scca_tables()] for the printout, the plot and data frames.
#' @examples
#' set.seed(1)
#' tables <- list(
#'   genes = scca_example$x[1:150, 1:20], mirna = scca_example$y[1:150, 1:20],
#'   other = scca_example$x[21:150, 41:60]
#' )
#' links <- scca_tables(tables)
#' links
#' plot(links)
#' links$fits[["genes:mirna"]]
#' @export
scca_tables <- function(tables, covariates = NULL, subjects = NULL, data = NULL, resamples = 999,
                        fdr = 0.05, sx = 3, sy = sx, compare = c("all", "within", "between"),
                        transform = c("rank", "none"), counts = NULL, curves = TRUE, relations = 5,
                        conf.level = 0.95, assay = NULL,
                        threads = getOption("sccatest.threads", 2), progress = interactive(), ...,
                        coordinates = NULL, kinship = NULL) {
  check_dots(...)
  listed <- list_tables(if (!missing(tables)) tables, assay)
  names <- names(listed$objects)
  rules <- scca_rules(transform, compare, counts, curves, names)
  settings <- scca_settings(resamples, fdr, conf.level, relations)
  engine <- new_engine(threads, progress)
  annotations <- list(
    covariates = covariates, subjects = subjects, coordinates = coordinates, kinship = kinship
  )
  matched <- read_matched(listed$objects, annotations, data, listed$assay, rules, partial = TRUE)
  present <- lapply(matched$tables, Negate(empty_rows))
  settled <- settle_study(matched, rules)
  links <- utils::combn(names, 2L)
  raised <- c("resamples", "asked")
  settings[raised] <- divide_settings(settings, ncol(links))[raised]
  speak <- new_speaker()
  analyse_link <- function(two, name, engine) {
    study <- prepare_link(settled, two, present, engine)
    if (!is.null(study$failure)) {
      return(study)
    }
    # One sparsity serves tables of any width, so it is always capped.
    sizes <- check_sparsity(sx, sy, c(FALSE, FALSE), study$tables, study$design)
    analyse_study(study, sizes, settings, name, engine)
  }
  found <- map_comparisons(ncol(links), engine, "Testing links", function(k, engine) {
    name <- paste(links[, k], collapse = " and ")
    speak(paste("For", name), analyse_link(links[, k], name, engine))
  })
  new_links(found, links, settled, settings)
}

# The user's `tables` as a named list of `objects`, and the `assay` to take from each.
list_tables <- function(tables, assay) {
  study <- if (is_a(tables, c("MultiAssayExperiment", "ExperimentList"))) tables
  objects <- if (is.null(study)) tables else Map(contents(study)$get, names(study))
  names <- names(objects)
  is_list <- is.list(objects) && !is.data.frame(objects) && is.null(contents(objects))
  if (!all(is_list, length(names) >= 2L, nzchar(names), !is.na(names), !duplicated(names))) {
    reject(
      "tables", "a list of two or more tables with names of their own", tables,
      "Pass list(genes = , proteins = , metabolites = ), or a MultiAssayExperiment."
    )
  }
  if (is.null(study)) {
    return(list(objects = objects, assay = assay))
  }
  inner <- check_assay(assay, objects)
  list(objects = lapply(objects, function(object) study), assay = Map(function(name, object) {
    c(list(name), if (!is.null(contents(object))) inner[[name]])
  }, names, objects))
}
