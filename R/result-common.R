# What the result classes have in common.

# Stored in every result. Raise it when a field changes, and keep the methods
# working on the older formats. docs/development.md lists how they differ.
format_version <- 5L

# A `study` of several parts is the settled one, with the `problems` and `suspects` of them all.
new_result <- function(class, fields, study, data_name, settings = NULL) {
  if (!is.null(fields$diagnostics)) {
    fields$diagnostics <- with_problems(fields$diagnostics, study$problems)
    fields$diagnostics$suspect_samples <- study$suspects
  }
  if (!study$rules$published) {
    as_run <- c(study["compare"], study$rules[c("transform", "counts", "curves")])
    settings[names(as_run)] <- as_run
    settings$asked <- NULL
  }
  data <- if (!is.null(study$design)) describe_study(study)
  common <- list(data.name = data_name, data = data, settings = settings)
  structure(c(fields, Filter(length, common), format_version = format_version), class = class)
}

describe_study <- function(study) {
  design <- study$design
  per_table <- function(read) vapply(study$tables, read, numeric(1L))
  c(
    list(
      samples = design$samples, rows = design$n, widths = widths(study$tables),
      transform = study$rules$transform, covariates = names(design$terms),
      effects = describe_effects(design$terms),
      assays = unlist(lapply(study$tables, assay_label)), notes = study$notes
    ),
    if (!study$rules$published) {
      list(
        subjects = max(design$units), repeated = anyDuplicated(design$subjects) > 0L,
        omitted = study$omitted, unit = design$unit_name, counts = are_rescaled(design$depth),
        count_forms = if (length(design$depth) > 0L) depth_forms(design$depth),
        curves = describe_curves(design$curves, design$labels),
        filled = per_table(function(table) table$filled / length(table$columns) / design$samples),
        factors = per_table(function(table) length(table$factors)),
        logged = vapply(study$tables, `[[`, NA, "logged"),
        unranked = per_table(function(table) sum(!table$ranked[table$columns])),
        nearness = intersect(c("coordinates", "kinship"), names(study$annotations)),
        whitened = per_table(function(table) table$whitened)
      )
    }
  )
}

# The fields by which base R's methods know a test of the maximal trace.
trace_hypothesis <- function(estimate, ends, target, confidence) {
  label <- paste("maximal", targets[[target]])
  list(
    estimate = stats::setNames(estimate, label),
    conf.int = structure(ends, conf.level = confidence),
    null.value = stats::setNames(0, label), alternative = "greater"
  )
}
