# The result of scca_difference().

# `found` has the result of compare_groups() for each of the `comparisons`, the columns of
# a matrix of groups. Each ran at its Bonferroni share of the error rates.
new_difference <- function(found, comparisons, settled, studies, settings, data_name) {
  count <- length(found)
  allow <- function(p) pmin(count * p, 1)
  field <- function(name) vapply(found, `[[`, 0, name)
  pairs <- do.call(rbind, lapply(found, `[[`, "frame"))
  pairs[c("p.adjusted", "q.value")] <- lapply(pairs[c("p.adjusted", "q.value")], allow)
  listed <- max(sum(pairs$q.value <= settings$fdr), fewest_pairs)
  pairs <- utils::head(pairs[order(pairs$q.value, -round(abs(pairs$statistic), 9L)), ], listed)
  settings$resamples <- max(gather("resamples", found))
  settled[c("problems", "suspects")] <- lapply(c("problems", "suspects"), gather, studies)
  left_out <- Map(function(study, group) {
    frame <- left_out_frame(study$tables)
    c(list(group = rep(group, nrow(frame))), frame)
  }, studies, names(studies))
  fields <- list(
    p.value = allow(min(field("p_value"))), significant_pairs = sum(field("count")),
    pairs = plain_frame(pairs),
    comparisons = data.frame(
      group_1 = comparisons[1L, ], group_2 = comparisons[2L, ], p.value = field("p_value"),
      p.adjusted = allow(field("p_value")), pairs = field("count")
    ),
    groups = stack_columns(Map(describe_group, studies, names(studies))),
    left_out = stack_columns(left_out), omitted = settled$given - length(settled$numbers),
    diagnostics = list(), method = "Differences in correlation between groups",
    data = lapply(studies, describe_study)
  )
  new_result("scca_difference", fields, settled, data_name, settings)
}

# `zeros`, `depth` and `spread` describe the measurement, to be set against other groups'.
describe_group <- function(study, group) {
  some <- lapply(study$tables, function(table) {
    table$raw[, evenly(ncol(table$raw), described_columns), drop = FALSE]
  })
  per_table <- function(name, values) stats::setNames(as.list(values), paste0(name, c("_x", "_y")))
  c(
    list(group = group, samples = study$design$samples, subjects = max(study$design$units)),
    per_table("zeros", vapply(some, function(values) mean(is.na(values) | values == 0), 0)),
    per_table("depth", vapply(study$tables, function(table) typical_total(table$raw), 0)),
    per_table("spread", vapply(some, typical_spread, 0))
  )
}

# So many columns show how a group was measured.
described_columns <- 500L

# The median total of a row, in a table of counts.
typical_total <- function(values) {
  some <- values[evenly(nrow(values), 10L), , drop = FALSE]
  counts <- is_whole(some) && !any(some < 0, na.rm = TRUE) && any(some > 10, na.rm = TRUE)
  if (counts) stats::median(rowSums(values, na.rm = TRUE)) else NA_real_
}

# The median standard deviation of the columns that vary.
typical_spread <- function(values) {
  spreads <- apply(values, 2L, stats::sd, na.rm = TRUE)
  stats::median(spreads[which(spreads > 0)])
}
