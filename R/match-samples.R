# The one matcher: any number of tables and what annotates their samples, brought
# to the same samples in the same order.

# A named list of the user's `objects`, as tables. `factors` has an entry for each.
read_tables <- function(objects, assay, factors = NULL) {
  assay <- check_assay(assay, objects)
  tables <- Map(function(object, arg) {
    withCallingHandlers(
      read_table(object, arg, assay[[arg]], factors[[arg]]),
      sccatest_error = function(error) {
        partners <- if (is.data.frame(object)) objects[names(objects) != arg]
        for (partner in partners) check_features_in_rows(object, arg, partner)
      }
    )
  }, objects, names(objects))
  if (are_experiments(objects)) keep_common_patients(tables) else tables
}

are_experiments <- function(objects) {
  length(objects) > 1L && all(vapply(objects, is_a, NA, "MultiAssayExperiment"))
}

# The assay to take from each object.
check_assay <- function(assay, objects) {
  if (is.null(assay)) {
    if (are_experiments(objects)) {
      experiments <- listing(contents(objects[[1L]])$assays, 10L)
      abort(
        paste0("The study holds the experiments ", experiments, ", and `assay` chooses none."),
        "Set `assay` to a list of two of these names, for `x` and for `y`."
      )
    }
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
  if (!is.vector(assay) || !length(assay) %in% c(1L, length(args))) {
    reject("assay", "a name or number, or a list with one for each table", assay)
  }
  if (setequal(names(assay), args)) assay <- assay[args]
  stats::setNames(rep_len(as.list(assay), length(args)), args)
}

# `annotations` is a named list of the user's covariates, blocks or subjects, and
# `data` their sample sheet, or else the `own_sheet` of a container. Returns the
# `tables` and the `annotations`, all as tables, and the `links` of align_tables().
match_samples <- function(tables, annotations, data, own_sheet = NULL) {
  for (table in tables[-1L]) check_orientation(table, tables[[1L]])
  annotations <- Filter(Negate(is.null), annotations)
  formulas <- Filter(is_formula, annotations)
  given <- tables
  for (arg in setdiff(names(annotations), names(formulas))) {
    check_not_names(annotations[[arg]], arg, nrow(tables[[1L]]$values))
    given[[arg]] <- read_annotation(annotations[[arg]], arg)
  }
  if (length(formulas) > 0L) {
    given$data <- add_repeating_keys(read_sheet(data %||% own_sheet), tables)
  } else if (!is.null(data)) {
    inform("`data` is not used, because no argument is a formula such as `~ age`.")
  }
  for (table in given[-seq_along(tables)]) {
    if (!rows_agree(best_link(table, tables[[1L]]))) check_not_turned(table, tables[[1L]])
  }
  given <- take_common_ids(given)
  sheet <- given[["data"]]
  given <- lapply(given[names(given) != "data"], drop_empty_columns)

  sources <- read_formulas(formulas, sheet, sum(!empty_rows(given[[1L]])))
  everything <- drop_empty_rows(c(given, variable_tables(sources, sheet)))
  lapply(everything, check_summary_rows)
  aligned <- align_tables(everything)
  first <- aligned$tables[[1L]]
  evaluated <- Map(function(source, arg) {
    source$variables <- matched_variables(aligned$tables[-seq_along(given)], source$recipe$needs)
    formula_table(source, arg, first$ids, nrow(first$values))
  }, sources, names(sources))
  list(
    tables = aligned$tables[names(tables)], links = aligned$links,
    annotations = c(aligned$tables[setdiff(names(given), names(tables))], evaluated)
  )
}
