# Whether the covariates miss a curve. What they leave of one in both tables would
# pass for a relation.

# A set of patterns is fitted if the tables show it at this error rate, over its count to the power
# 1.5 and over the number of families. That is lenient for small sets, since a needless one
# costs little power. Once one curve is certain, more are likely.
curve_alpha <- c(first = 0.2, further = 0.4)

# Curves may use up this share of the degrees of freedom, and of those between subjects.
most_freedom_used <- 0.5

# A pattern adds nothing if the design leaves less than this share of its length.
shortest_pattern <- 1e-3

# So many steps are tried at a time. Beside a curve, one shows only from close by.
steps_tried <- 60L

# The curves that the prepared `tables` need beyond those of the design, the most needed first.
# Each has the `p`-value of the table that shows it less, and says whether there is `room` for it.
find_misfit <- function(tables, families, design, engine) {
  alpha <- curve_alpha[[if (length(design$curves) == 0L) "first" else "further"]]
  allowance <- length(families)
  is_needed <- function(trial) trial$either * allowance * ncol(trial$directions)^1.5 <= alpha
  needed <- Filter(is_needed, try_patterns(tables, families, design, engine))
  numbers <- Filter(\(set) length(set) == 1L, lapply(needed, \(trial) trial$curve$columns))
  steps <- lapply(unique(numbers), best_step, tables, design, engine)
  needed <- c(needed, Filter(is_needed, Filter(Negate(is.null), steps)))
  lapply(needed[order(-vapply(needed, `[[`, 0, "excess"))], function(trial) {
    p <- trial$both * allowance * ncol(trial$directions) / 2
    c(trial$curve, p = p, room = has_room(trial$directions, design))
  })
}

# A trial of every leading count of each family's new patterns, since a wave shows only once the
# count reaches it.
try_patterns <- function(tables, families, design, engine) {
  patterns <- sum(vapply(families, function(family) ncol(family$weights), 0))
  check_memory(
    held_bytes(tables) + 100 * patterns * design$samples,
    "Looking for curves", "Use fewer numeric covariates"
  )
  most <- most_freedom_used * freedom(design$row_adjustment)[["after"]]
  runs <- lapply(families, function(family) {
    added <- added_parts(curve_basis(family, design$slopes, engine), design, engine)
    new <- core_ordered_basis(added, shortest_pattern, engine)
    counts <- unique(pmin(pattern_counts, length(new$kept), floor(most)))
    counts <- counts[counts > 0L]
    curves <- lapply(counts, function(count) {
      replace(family, "weights", list(family$weights[, new$kept[seq_len(count)], drop = FALSE]))
    })
    list(directions = new$basis, counts = counts, curves = curves)
  })
  judge_runs(runs, tables, design, engine)
}

# The trial of the best step in one covariate, as when a drift is reset. Coarse cuts are tried
# first, and then finer ones around the best.
best_step <- function(column, tables, design, engine) {
  values <- sort(unique(design$slopes[, column]))
  cuts <- (values[-1L] + values[-length(values)]) / 2
  # A step beside an end would only fit a sample or two.
  above <- findInterval(-cuts, sort(-design$slopes[, column]))
  open <- which(pmin(above, design$samples - above) >= fewest_rows)
  if (length(open) == 0L) {
    return(NULL)
  }
  repeat {
    tried <- open[evenly(length(open), steps_tried)]
    steps <- list(columns = column, cuts = cuts[tried])
    added <- added_parts(curve_basis(steps, design$slopes), design, engine)
    lengths <- sqrt(colSums(added^2))
    new <- which(lengths > shortest_pattern)
    if (length(new) == 0L) {
      return(NULL)
    }
    trials <- judge_runs(lapply(new, function(k) {
      curve <- list(columns = column, cuts = cuts[tried[k]])
      list(directions = added[, k, drop = FALSE] / lengths[k], counts = 1L, curves = list(curve))
    }), tables, design, engine)
    best <- which.max(vapply(trials, `[[`, 0, "excess"))
    if (length(tried) == length(open)) break
    around <- tried[pmin(pmax(new[best] + c(-1L, 1L), 1L), length(tried))]
    open <- seq(around[1L], around[2L])
  }
  trial <- trials[[best]]
  # Its place was chosen too, which counts as a second degree of freedom.
  chosen <- c(either = length(cuts), both = length(cuts), excess = sqrt(0.5))
  replace(trial, names(chosen), Map(`*`, trial[names(chosen)], chosen))
}

# What the design leaves of the `patterns` on the analysed rows, as shares of their lengths.
added_parts <- function(patterns, design, engine) {
  sizes <- sqrt(colSums(patterns^2)) + explained_tolerance
  values <- prepare_columns(patterns, design$adjustment %||% design$row_adjustment, engine)$values
  if (design$compare == "between") {
    values <- plain_residuals(subject_means(values, design$subjects), design$row_adjustment)
  }
  values * rep(1 / sizes, each = nrow(values))
}

has_room <- function(added, design) {
  left <- freedom(design$row_adjustment)
  ncol(added) - diff(left) <= most_freedom_used * left[["before"]] &&
    mean(design_leverage(design) + unit_leverage(added, design)) <= most_freedom_used
}
