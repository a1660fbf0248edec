# The one matcher: any number of tables and what annotates their samples, brought
# to the same samples in the same order.

# A named list of the user's `objects`, as tables. `factors` and `fitted` are as for read_table(),
# with an entry for each. If the tables are `partial`, one without numbers gives its error.
read_tables <- function(objects, assay, factors = NULL, fitted = NULL, partial = FALSE) {
  Map(check_not_seurat, objects, names(objects))
  experiments <- vapply(objects, is_a, NA, "MultiAssayExperiment")
  assay <- check_assay(assay, objects)
  if (sum(experiments) > 1L) check_chosen(objects[experiments], c(assay, fitted))
  tables <- Map(function(object, arg) {
    read <- function() {
      withCallingHandlers(
        read_table(object, arg, assay[[arg]], factors[[arg]], fitted[[arg]]),
        sccatest_error = function(error) {
          partners <- if (is.data.frame(object)) objects[names(objects) != arg]
          for (partner in partners) check_features_in_rows(object, arg, partner)
        }
      )
    }
    if (partial) tryCatch(check_has_data(read()), sccatest_no_numbers = identity) else read()
  }, objects, names(objects))
  for (k in which(experiments)) check_one_sample_each(tables[[k]], tables[-k], all(experiments))
  if (all(experiments) && length(tables) > 1L && !partial) keep_common_patients(tables) else tables
}

check_chosen <- function(studies, assay) {
  if (!all(names(studies) %in% names(assay)[lengths(assay) > 0L])) {
    experiments <- listing(contents(studies[[1L]])$assays, 10L)
    abort(
      paste0("The study holds the experiments ", experiments, ", and `assay` chooses no two."),
      "Set `assay` to a list of these names, with one for each table."
    )
  }
}

# The assay to take from each object. Those that a named `assay` leaves out have none.
check_assay <- function(assay, objects) {
  if (is.null(assay)) {
    return(list())
  }
  if (all(lengths(lapply(objects, contents)) == 0L)) {
    abort(
      "`assay` is set, but none of the tables holds assays.",
      "Leave it out. It is only for Bioconductor's objects, such as a SummarizedExperiment."
    )
  }
  # One table of new samples may come with the assays of both.
  args <- if (length(objects) == 1L) c("x", "y") else names(objects)
  named <- any(names(assay) %in% args)
  fits <- if (named) all(names(assay) %in% args) else length(assay) == length(args)
  if (!is.vector(assay) || !(fits || (length(assay) == 1L && is.null(names(assay))))) {
    reject(
      "assay", "a name or number, or a list with one for each table", assay,
      paste0("The names in such a list must be among ", listing(args, 10L), ".")
    )
  }
  if (named) as.list(assay) else stats::setNames(rep_len(as.list(assay), length(args)), args)
}

# `annotations` is a named list of the user's covariates, blocks or subjects, and `data` their
# sample sheet. Returns the `tables` and the `annotations`, all as tables, and the `links` of
# align_tables(). If the tables are `partial`, each gets empty rows for the samples that it lacks.
match_samples <- function(tables, annotations, data, partial = FALSE) {
  for (table in tables[-1L]) check_orientation(table, tables[[1L]])
  annotations <- Filter(Negate(is.null), annotations)
  formulas <- Filter(is_formula, annotations)
  given <- tables
  for (arg in setdiff(names(annotations), names(formulas))) {
    check_not_names(annotations[[arg]], arg, nrow(tables[[1L]]$values))
    given[[arg]] <- read_annotation(annotations[[arg]], arg)
  }
  if (length(formulas) > 0L) {
    sheets <- read_sheets(data, tables, unlist(lapply(formulas, all.vars)))
    given <- c(given, lapply(sheets, add_repeating_keys, tables))
  } else if (!is.null(data)) {
    inform("`data` is not used, because no argument is a formula such as `~ age`.")
  }
  for (table in given[-seq_along(tables)]) {
    if (!rows_agree(best_link(table, tables[[1L]]))) check_not_turned(table, tables[[1L]])
  }
  given <- take_common_ids(given)
  sheets <- Filter(is_sheet, given)
  given <- lapply(Filter(Negate(is_sheet), given), drop_empty_columns)

  sources <- read_formulas(formulas, sheets, sum(!empty_rows(given[[1L]])))
  everything <- drop_empty_rows(c(given, variable_tables(sources, sheets)))
  lapply(everything, check_summary_rows)
  aligned <- align_tables(if (partial) pad_tables(everything) else everything)
  first <- aligned$tables[[1L]]
  evaluated <- Map(function(source, arg) {
    source$variables <- matched_variables(aligned$tables[-seq_along(given)], source$recipe$needs)
    formula_table(source, arg, first$ids, nrow(first$values))
  }, sources, names(sources))
  list(
    tables = aligned$tables[names(tables)], links = aligned$links, partial = partial,
    annotations = c(aligned$tables[setdiff(names(given), names(tables))], evaluated)
  )
}
