# The depth to which each sample was sequenced, as covariates. A table's *reading* is
# what design-reads.R found out about its form, with the names of the `measures` to take.

# The tables that `counts` names, among the `known` ones.
check_counts <- function(counts, known = c("x", "y")) {
  if (!is.null(counts) && !identical(counts, "none")) {
    if (!is.character(counts) || length(counts) == 0L || !all(counts %in% known)) {
      wanted <- paste0("NULL, \"none\", or names among ", toString(quoted(known)))
      reject("counts", wanted, counts)
    }
    counts <- intersect(known, counts)
  }
  counts
}

# The `readings` of the `tables` that `counts` names, and their `covariates`, with `labels`.
find_depth <- function(tables, counts) {
  tables <- with_readings(tables, counts)[intersect(names(tables), counts)]
  if (length(tables) > 0L) {
    readings <- lapply(tables, `[[`, "reading")
    measures <- lengths(lapply(readings, `[[`, "measures"))
    list(
      readings = readings, covariates = depth_covariates(tables, readings),
      labels = rep(paste("the depth of", vapply(tables, `[[`, "", "arg")), measures)
    )
  }
}

# Gives a `reading` to those of the `tables` that `counts` names. Groups that are to be
# compared get theirs before they are split, so that all are adjusted alike.
with_readings <- function(tables, counts) {
  unread <- Filter(\(table) is.null(table$reading), tables[intersect(names(tables), counts)])
  for (table in unread) check_countable(table)
  rows <- evenly(nrow(tables[[1L]]$values), depth_rows)
  some <- lapply(unread, function(table) table$values[rows, , drop = FALSE])
  forms <- lapply(some, find_form)
  traced <- vapply(forms, function(form) form$name != "unknown", NA)
  lopsided <- follow_composition(Map(as_reads, some[traced], forms[traced]))
  for (name in names(unread)) {
    measures <- c("total", if (traced[[name]] && lopsided[[name]]) "typical")
    if (!traced[[name]]) {
      check_traces(tables[[name]], some[[name]], forms[[name]])
      measures <- indirect_measures(some[[name]])
    }
    tables[[name]]$reading <- c(forms[[name]], list(measures = measures))
  }
  tables
}

# Without the reads, depth shows in how many values are seen, in their size, and in the
# value that stands for no read or else in the one that stands for one.
indirect_measures <- function(values) {
  zero_varies <- isTRUE(stats::mad(row_least(values)) > 0)
  # Values beyond 100 are no logarithms or percentages, and their totals may still be the reads.
  totals <- rowSums(values, TRUE)
  summed <- any(values > 100, na.rm = TRUE) && stats::sd(totals) > total_rounding * mean(totals)
  c(if (summed) "total", "detected", "typical", if (zero_varies) "zero" else "step")
}

unscaled_remedy <- "Pass the table as it was before its columns were scaled or its zeros replaced."

# Columns that were shifted show that depth is there, but no longer measure it well enough. Values
# below zero may be logarithms, but not if they are whole or no zeros are left among them.
check_traces <- function(table, some, form) {
  if (!is.null(form$floors)) {
    abort(
      paste0(
        "The depth of ", code(table$arg), " cannot be measured, since each of its columns has its ",
        "own value for zero."
      ),
      unscaled_remedy
    )
  }
  zeros <- sum(as_reads(some, form) == 0, na.rm = TRUE) - nrow(some)
  if (any(some < 0, na.rm = TRUE) && (is_whole(some) || zeros < least_tied_share * length(some))) {
    negative <- !is.na(table$values) & table$values < 0
    abort(
      paste0(
        "`counts` names ", code(table$arg), ", which has a negative value at ",
        first_place(table, negative), ", and does not look like logarithms of counts."
      ),
      c(
        "Pass the counts themselves, or leave that table out of `counts`.",
        "If you know each sample's number of reads, its logarithm can go among the `covariates`."
      )
    )
  }
}

check_countable <- function(table) {
  if (any(is.infinite(table$values))) reject_infinite(table, is.infinite(table$values))
  if (max(0, table$values, na.rm = TRUE) * length(table$values) == Inf) {
    abort(
      paste0("The counts of ", code(table$arg), " are too large to add up."),
      "Replace any code for missing values by NA, or else divide the table by a constant."
    )
  }
  if (!is.null(table$factors)) {
    abort(
      paste0("`counts` names ", code(table$arg), ", which has factors."),
      "Pass only its counts, or leave that table out of `counts`."
    )
  }
}

# A needless second measure costs power, and a missing one may give a false finding.
composition_alpha <- 0.01

# A sequencer gives a sample its reads, whatever it holds, and then their total is all
# there is to depth. But where a bloom adds reads, the total misses how deeply the rest
# was read. For each table of `reads`, whether its total so follows its abundant columns.
follow_composition <- function(reads) {
  totals <- do.call(cbind, lapply(reads, function(values) log1p(rowSums(values, TRUE))))
  Map(function(values, k) {
    means <- colMeans(values, TRUE)
    # This total weighs the abundant columns alike, and grows with depth as the plain one does.
    weights <- 1 / (means + mean(means, na.rm = TRUE))
    weights <- weights * sum(means, na.rm = TRUE) / sum(means * weights, na.rm = TRUE)
    even <- log1p(rowSums(values * rep(weights, each = nrow(values)), TRUE))
    all(is.finite(even)) && go_together(
      cbind(totals[, k], totals[, k] - even), new_adjustment(totals[, -k, drop = FALSE]),
      composition_alpha
    )
  }, reads, seq_along(reads))
}

# Each takes some samples' `reads`, as from as_reads(), and their `values`.
depth_measures <- list(
  total = function(reads, values) log1p(rowSums(reads, TRUE)),
  typical = function(reads, values) row_means(log1p(reads)),
  detected = function(reads, values) row_means(reads > 0),
  zero = function(reads, values) row_least(values),
  step = function(reads, values) log(least_positive(reads))
)

row_means <- function(values) rowSums(values, TRUE) / pmax(rowSums(!is.na(values)), 1)

measure_depth <- function(values, reading) {
  chunks <- column_chunks(matrix(0, ncol(values), 0L), nrow(values))
  do.call(rbind, lapply(chunks, function(rows) {
    some <- values[rows, , drop = FALSE]
    reads <- as_reads(some, reading)
    measured <- lapply(depth_measures[reading$measures], function(measure) measure(reads, some))
    unname(do.call(cbind, measured))
  }))
}

depth_covariates <- function(tables, readings) {
  do.call(cbind, unname(Map(function(table, reading) {
    check_countable(table)
    check_form(table, reading)
    measure_depth(table$values, reading)
  }, tables[names(readings)], readings)))
}

# New samples must have the form that the fitted ones had.
check_form <- function(table, reading) {
  signed <- reading$name %in% c("logarithms", "unknown")
  negative <- if (!signed) !is.na(table$values) & table$values < 0
  if (any(negative)) {
    abort(
      paste0(
        "The depth of ", code(table$arg), " is measured on ", depth_forms(list(reading)),
        ", but it has a negative value at ", first_place(table, negative), "."
      ),
      "Pass all samples in one form, with NA for missing values."
    )
  }
}

# The readings of a stored `model`. Format 4 said only which tables held proportions.
stored_depth <- function(model) {
  model[["depth"]] %||% lapply(model$proportions, function(proportions) {
    list(name = if (proportions) "shares" else "counts", measures = c("total", "typical"))
  })
}

# For each table, whether it held anything but the counts themselves.
are_rescaled <- function(readings) unlist(lapply(readings, \(reading) reading$name != "counts"))

# For each table, what it held, in the printout's words.
depth_forms <- function(readings) {
  words <- c(
    counts = "counts", proportions = "proportions", shares = "proportions",
    logarithms = "logarithms of counts", roots = "square roots of counts",
    unknown = "transformed counts"
  )
  unlist(lapply(readings, function(reading) words[[reading$name]]))
}
