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
  add_curves(design, matched, depth, rules, engine)
}

add_curves <- function(design, matched, depth, rules, engine) {
  design$nearness <- new_nearness(matched$annotations, design, engine)
  families <- curve_families(design$slopes)
  if (looks_straight(matched, families, design, rules, engine)) families <- list()
  repeat {
    prepared <- lapply(matched$tables, prepare_table, design, rules, engine)
    misfit <- find_misfit(prepared, families, design, engine)
    added <- utils::head(Filter(function(curve) rules$curves && curve$room, misfit), 1L)
    if (length(added) == 0L) break
    rm(prepared)
    curves <- with_curve(design$curves, added[[1L]])
    # The nearness is slow to find, and the first one will do until all curves are known.
    design <- c(
      new_design(matched$annotations, design$samples, rules, depth, curves),
      design["nearness"[!is.null(design$nearness)]]
    )
  }
  if (!is.null(design$nearness) && length(design$curves) > 0L) {
    design$nearness <- new_nearness(matched$annotations, design, engine)
    prepared <- lapply(matched$tables, prepare_table, design, rules, engine)
  }
  list(
    design = design, analysed = matched$tables, numbers = matched$numbers, prepared = prepared,
    misfit = misfit
  )
}

# A step may explain what the earlier curves in its covariate stood in for.
with_curve <- function(curves, added) {
  stepped <- if (!is.null(added$cuts)) added$columns
  c(Filter(\(curve) !is.null(curve$cuts) || !any(curve$columns %in% stepped), curves), list(added))
}

# A curve that can mislead n samples shows in about this many times the root of n.
first_look <- 20

# Whether some of many samples show that no curve is needed, which spares a look at them all.
looks_straight <- function(matched, families, design, rules, engine) {
  share <- first_look / sqrt(design$samples)
  if (length(families) == 0L || share > 0.5 || !is.null(design$nearness)) {
    return(FALSE)
  }
  units <- if (rules$published) seq_len(design$samples) else sample_subjects(design)
  rows <- units %in% evenly(max(units), max(ceiling(share * max(units)), 50L))
  # The covariates are those of the whole, as numbers.
  some <- keep_annotations(matched$annotations[names(matched$annotations) != "covariates"], rows)
  slopes <- list(covariates = design$slopes[rows, , drop = FALSE])
  part <- new_design(some, sum(rows), replace(rules, "turn", FALSE), slopes)
  part$adjustment <- part$adjustment %||% part$row_adjustment
  misfit <- function() {
    tables <- lapply(lapply(matched$tables, keep_rows, rows), prepare_table, part, rules, engine)
    find_misfit(tables, families, part, engine)
  }
  tryCatch(length(misfit()) == 0L, sccatest_error = function(error) FALSE)
}

check_design <- function(design, tables, rules) {
  if (rules$published) {
    return(check_enough_rows(design$samples, ncol(design$row_adjustment$basis)))
  }
  check_room(design)
  bytes <- vapply(tables, function(table) prepared_bytes(table$values, design), 0)
  check_memory(sum(bytes), "A prepared copy of the tables", "Keep fewer variables")
}
