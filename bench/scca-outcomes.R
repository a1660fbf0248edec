# The test of scca() alone, for the studies that repeat it thousands of times.

core <- asNamespace("sccatest")
engine <- core$new_engine(1, FALSE)

read_study <- function(study, transform = "rank", compare = "all", ...) {
  annotations <- study[names(study) %in% c("covariates", "subjects", "coordinates", "kinship")]
  rules <- core$scca_rules(transform, compare, ...)
  read <- function() core$read_study(study$x, study$y, annotations, NULL, NULL, rules, engine)
  suppressMessages(quietly(read()))
}

# The test and the pairs of scca(), without the estimates that follow them. A data set
# in which no column is usable is refused, which rejects nothing.
outcomes <- function(study, resamples = 255, ...) {
  study <- tryCatch(read_study(study, ...), sccatest_error = function(error) {
    if (!startsWith(conditionMessage(error), "No column")) stop(error)
  })
  found <- if (!is.null(study)) {
    sizes <- core$check_sparsity(3, 3, c(FALSE, FALSE), study$tables, study$design)
    settings <- list(resamples = resamples, fdr = 0.05, conf_level = 0.95)
    quietly(core$test_tables(study$tables, study$design, sizes, settings, engine))
  }
  rejected <- c(rejects(found$test$p_values), logical(3))[1:3]
  cbind(
    refused = is.null(found), rejected = rejected[1], sparse = rejected[2], dense = rejected[3],
    any_pair = isTRUE(found$pairs$count > 0), curved = length(study$design$curves) > 0,
    family_wise = any(rejects(found$pairs$frame$p.adjusted)), flagged = length(study$problems) > 0,
    called = rejected[1] && length(study$problems) == 0,
    added = max(0, ncol(study$design$covariates) - ncol(study$design$slopes))
  )
}
