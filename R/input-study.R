# The entry layer for scca(), which ranks and adjusts for itself. The result has
#   x, y         tables (see input-table.R), with gaps as NA and factors as numbers
#   samples, n   the count of their rows
#   omitted      the count of samples that were left out
#   subjects     NULL, or each sample's subject, numbered by first appearance,
#                and as the user named it in `subject_labels`
#   covariates   NULL, or the `terms` and the `design`, which has no intercept
#   notes        what the printout must repeat
#   engine
# `transform` only tells which covariates would account for sequencing depth.
read_study <- function(x, y, covariates, subjects, data, assay, engine, transform = "rank") {
  check_both_given(missing(x), missing(y))
  force(engine)
  with_notes({
    annotations <- list(covariates = covariates, subjects = subjects)
    tables <- read_tables(x, y, annotations, data, assay, factors = list())
    given <- nrow(tables$x$values)
    tables <- drop_unusable_samples(tables)
    for (table in tables[c("x", "y")]) check_not_infinite(table, column_states(table, engine))
    samples <- nrow(tables$x$values)
    study <- list(
      x = tables$x, y = tables$y, samples = samples, n = samples, omitted = given - samples,
      subjects = if (!is.null(tables$subjects)) group_numbers(tables$subjects$values),
      subject_labels = if (!is.null(tables$subjects)) group_labels(tables$subjects$values),
      covariates = if (!is.null(tables$covariates)) read_covariates(tables$covariates),
      engine = engine
    )
    check_enough_rows(study)
    check_design(tables, study$covariates$design, transform)
    study
  })
}

# Gaps in `x` and `y` can be filled, but not a whole row, a covariate or a subject.
drop_unusable_samples <- function(tables) {
  lacking <- lapply(tables, function(table) {
    if (is.matrix(table$values)) empty_rows(table) else !stats::complete.cases(table$values)
  })
  unusable <- Reduce(`|`, lacking)
  if (!any(unusable)) {
    return(tables)
  }
  counts <- Filter(function(count) count > 0L, vapply(lacking, sum, integer(1L)))
  reasons <- paste(counts, "without", code(names(counts)), collapse = ", ")
  if (sum(!unusable) < 3L) {
    abort(
      paste0("Fewer than 3 of the ", length(unusable), " samples can be used: ", reasons, "."),
      "Fill in the missing values, or leave out the covariates that have them."
    )
  }
  ids <- tables$x$ids[unusable]
  left <- if (is.null(ids)) paste("row", listing(which(unusable), 3L, identity)) else listing(ids)
  inform(
    "Left out ", sum(unusable), " of ", length(unusable), " samples (", reasons, "): ", left, "."
  )
  tables <- keep_samples(tables, !unusable)
  tables[c("x", "y")] <- lapply(tables[c("x", "y")], drop_empty_columns)
  # A term such as cut() can have new gaps on the samples that are left.
  drop_unusable_samples(tables)
}
