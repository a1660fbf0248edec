# The result of scca_tables().

# `found` has, for each column of the matrix of `names`, a result of scca() or else the
# `failure` that stood in its way.
new_links <- function(found, names, settled, settings) {
  fits <- lapply(found, function(one) if (is.null(one$failure)) one)
  analysed <- Filter(Negate(is.null), fits)
  if (length(analysed) == 0L) {
    abort("No two of the tables can be analysed together.", found[[1L]]$failure)
  }
  column <- function(read) vapply(fits, function(fit) as.double(c(read(fit), NA)[1L]), 0)
  p_values <- column(function(fit) fit$p.value)
  links <- data.frame(
    table_x = names[1L, ], table_y = names[2L, ],
    samples = vapply(found, function(one) one$data$samples, 0L), p.value = p_values,
    p.adjusted = stats::p.adjust(p_values, "holm"),
    relations = column(function(fit) if (has_relations(fit)) fit$significant_relations),
    correlation = column(function(fit) fit$relations$correlation),
    pairs = column(function(fit) fit$significant_pairs),
    note = vapply(found, function(one) one$failure %||% NA_character_, "")
  )
  diagnostics <- lapply(analysed, `[[`, "diagnostics")
  settled$problems <- gather("problems", diagnostics)
  settled$suspects <- gather("suspect_samples", diagnostics)
  settings$resamples <- max(gather("resamples", lapply(analysed, `[[`, "settings")))
  fields <- list(
    links = links, fits = stats::setNames(fits, paste(names[1L, ], names[2L, ], sep = ":")),
    diagnostics = list(), method = "Relations among several tables"
  )
  new_result("scca_tables", fields, settled, NULL, settings)
}
