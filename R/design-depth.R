# The depth to which each sample was sequenced, as covariates.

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

# Totals that differ by less than this share are one total, but for rounding.
total_rounding <- 0.01

# Proportions have one total. Once some columns are dropped, their totals still stay
# below 100 per cent.
are_proportions <- function(values) {
  totals <- rowSums(values, na.rm = TRUE)
  totals <- totals[totals > 0]
  length(totals) > 0L && !is_whole(values[evenly(nrow(values), 10L), ]) &&
    max(totals) <= (1 + total_rounding) * max(min(totals), 100)
}

# A value this far below the next of its row is a zero with an offset added.
offset_ratio <- 1e-4

# Each row's least positive value, which among proportions stands for one read.
one_read <- function(values) {
  apply(values, 1L, function(row) {
    row <- row[which(row > 0)]
    least <- min(row, Inf)
    following <- min(row[row > least], Inf)
    if (least < offset_ratio * following && following < Inf) following else least
  })
}

# Two measures for each sample. The total alone follows one dominant taxon, and
# misses how many of the others were seen.
measure_depth <- function(values, proportions) {
  read <- if (proportions) one_read(values) else 1
  sums <- 0
  for (columns in column_chunks(values)) {
    reads <- values[, columns, drop = FALSE] / read
    sums <- sums + cbind(rowSums(reads, TRUE), rowSums(log1p(reads), TRUE), rowSums(!is.na(reads)))
  }
  unname(cbind(total = log1p(sums[, 1L]), typical = sums[, 2L] / pmax(sums[, 3L], 1)))
}

# For each of the `tables` that `counts` names, whether it holds `proportions`; and
# their `covariates`, with `labels`.
find_depth <- function(tables, counts) {
  tables <- tables[intersect(names(tables), counts)]
  if (length(tables) > 0L) {
    proportions <- vapply(tables, function(table) are_proportions(table$values), NA)
    list(
      readings = as.list(proportions), covariates = depth_covariates(tables, proportions),
      labels = rep(paste("the depth of", vapply(tables, `[[`, "", "arg")), each = 2L)
    )
  }
}

depth_covariates <- function(tables, proportions) {
  do.call(cbind, unname(Map(function(table, proportions) {
    values <- table$values
    if (any(is.infinite(values))) reject_infinite(table, is.infinite(values))
    negative <- !is.na(values) & values < 0
    if (any(negative) || !is.null(table$factors)) {
      has <- if (any(negative)) paste("a negative value at", first_place(table, negative))
      abort(
        paste0("`counts` names ", code(table$arg), ", which has ", has %||% "factors", "."),
        "Pass the counts or proportions themselves, or leave that table out of `counts`."
      )
    }
    measure_depth(values, proportions)
  }, tables[names(proportions)], proportions)))
}

# The readings of a stored `model`, of any format.
stored_depth <- function(model) model[["depth"]] %||% as.list(model$proportions)

# For each table, whether it held anything but the counts themselves.
are_rescaled <- function(readings) unlist(readings)

# For each table, what it held: "counts", "proportions" and so on.
depth_forms <- function(readings) ifelse(unlist(readings), "proportions", "counts")
