# The design that a study's tables need.

# The `design` with the curves that both tables need, the tables that are `analysed`
# and as they are `prepared` under it, and the `misfit` that is left.
fit_design <- function(matched, rules, engine) {
  samples <- row_count(matched$tables)
  depth <- find_depth(matched$tables, rules$counts)
  design <- new_design(matched$annotations, samples, rules, depth)
  check_design(design, matched$tables, rules)
  alone <- if (!rules$published) fitted_samples(design)
  if (any(alone)) {
    inform(
      "Left out ", counted(sum(alone), "sample"), " that the covariates fit exactly, as they do ",
      "one that is alone in its group: ", name_samples(matched$tables[[1L]], alone), "."
    )
    return(fit_design(keep_samples(matched, !alone), rules, engine))
  }
  repeat {
    prepared <- lapply(matched$tables, prepare_table, design, rules, engine)
    misfit <- find_misfit(prepared, design, engine)
    added <- utils::head(Filter(function(curve) rules$curves && curve$room, misfit), 1L)
    if (length(added) == 0L) {
      return(list(
        design = design, analysed = matched$tables, numbers = matched$numbers, prepared = prepared,
        misfit = misfit
      ))
    }
    rm(prepared)
    curves <- replace(design$curves, names(added), added)
    design <- new_design(matched$annotations, samples, rules, depth, curves)
  }
}

check_design <- function(design, tables, rules) {
  if (rules$published) {
    return(check_enough_rows(design$samples, ncol(design$row_adjustment$basis)))
  }
  check_room(design)
  bytes <- vapply(tables, function(table) prepared_bytes(table$values, design), 0)
  check_memory(sum(bytes), "A prepared copy of the tables", "Keep fewer variables")
}
