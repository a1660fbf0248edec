# The design that a study's tables need.

# The `design` with the curves that both tables need, the tables that are `analysed`
# and as they are `prepared` under it, and the `misfit` that is left.
fit_design <- function(matched, rules, engine) {
  start <- straight_design(matched, rules, engine)
  add_curves(start$design, start$matched, start$depth, rules, engine)
}

# The `design` without curves, the `matched` samples that it keeps, and their `depth`.
straight_design <- function(matched, rules, engine) {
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
    return(straight_design(keep_samples(matched, !alone), rules, engine))
  }
  design$nearness <- new_nearness(matched$annotations, design, engine)
  list(design = design, matched = matched, depth = depth)
}

add_curves <- function(design, matched, depth, rules, engine) {
  # The nearness is slow to find, and the first one will do until all curves are known.
  redesign <- function(curves) {
    c(
      new_design(matched$annotations, design$samples, rules, depth, curves),
      design["nearness"[!is.null(design$nearness)]]
    )
  }
  families <- curve_families(design$slopes)
  first <- first_look(matched, families, design, rules, engine)
  curves <- Filter(function(curve) is.null(curve$cuts), first$design$curves)
  # It takes all samples to place a step, or to warn of a curve.
  if (!is.null(first) && length(curves) == length(c(first$design$curves, first$misfit))) {
    families <- list()
  }
  start <- if (length(curves) > 0L) redesign(curves) else design
  found <- search_curves(matched$tables, families, start, redesign, rules, engine)
  if (!is.null(design$nearness) && length(found$design$curves) > 0L) {
    found$design$nearness <- new_nearness(matched$annotations, found$design, engine)
    found$prepared <- lapply(matched$tables, prepare_table, found$design, rules, engine)
  }
  c(found, list(analysed = matched$tables, numbers = matched$numbers))
}

# Adds one curve at a time, by redesign(curves), until the `prepared` tables need no more or the
# `design` has no room for their `misfit`.
search_curves <- function(tables, families, design, redesign, rules, engine) {
  repeat {
    prepared <- lapply(tables, prepare_table, design, rules, engine)
    misfit <- find_misfit(prepared, families, design, engine)
    added <- Find(function(curve) rules$curves && curve$room, misfit)
    if (is.null(added)) {
      return(list(design = design, prepared = prepared, misfit = misfit))
    }
    rm(prepared)
    design <- redesign(with_curve(design$curves, added))
  }
}

# A step may explain what the earlier curves in its covariate stood in for.
with_curve <- function(curves, added) {
  stepped <- if (!is.null(added$cuts)) added$columns
  c(Filter(\(curve) !is.null(curve$cuts) || !any(curve$columns %in% stepped), curves), list(added))
}

# A curve that can mislead n samples shows in about this many times the root of n.
first_look_samples <- 20

# The search for curves in some of many samples, or NULL if they are too few for that.
first_look <- function(matched, families, design, rules, engine) {
  share <- first_look_samples / sqrt(design$samples)
  if (length(families) == 0L || share > 0.5 || !is.null(design$nearness)) {
    return(NULL)
  }
  units <- if (rules$published) seq_len(design$samples) else sample_subjects(design)
  rows <- units %in% evenly(max(units), max(ceiling(share * max(units)), 50L))
  # The covariates are those of the whole, as numbers.
  some <- keep_annotations(matched$annotations[names(matched$annotations) != "covariates"], rows)
  slopes <- list(covariates = design$slopes[rows, , drop = FALSE])
  redesign <- function(curves) {
    part <- new_design(some, sum(rows), replace(rules, "turn", FALSE), slopes, curves)
    replace(part, "adjustment", list(part$adjustment %||% part$row_adjustment))
  }
  tables <- lapply(matched$tables, keep_rows, rows)
  found <- tryCatch(
    search_curves(tables, families, redesign(list()), redesign, rules, engine),
    sccatest_error = function(error) NULL
  )
  found[c("design", "misfit")]
}

check_design <- function(design, tables, rules) {
  if (rules$published) {
    return(check_enough_rows(design$samples, ncol(design$row_adjustment$basis)))
  }
  check_room(design)
  bytes <- vapply(tables, function(table) prepared_bytes(table$values, design), 0)
  check_memory(sum(bytes), "A prepared copy of the tables", "Keep fewer variables")
}
