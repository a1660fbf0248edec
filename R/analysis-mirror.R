# One table against itself, as in a search for genes whose correlations differ between groups.
# Every pair then occurs twice, and every variable is paired with itself.

# As find_pairs(), with each pair once. The resamples count a pair twice as well, so the q-values
# hold as they are, once no variable counts as a discovery for agreeing with itself.
find_distinct_pairs <- function(tables, census, resampled, p_value, settings, engine) {
  same <- same_columns(tables)
  if (!is.null(same)) census <- without_self_pairs(census, same)
  pairs <- find_pairs(tables, census, resampled, p_value, settings, engine)
  if (is.null(same)) {
    return(pairs)
  }
  pairs[c("count", "copied")] <- lapply(pairs[c("count", "copied")], function(count) count %/% 2)
  strongest <- census$strongest
  shown <- utils::head(which(strongest$x < same[strongest$y]), max(pairs$count, fewest_pairs))
  pairs$listed <- lapply(strongest, `[`, shown)
  pairs$frame <- list2DF(c(pair_columns(pairs$listed, tables), pairs$judge(pairs$listed)))
  pairs
}

# For each usable column of y, the same one of x. NULL unless they are one table, in any order of
# its columns. The joined tables of two groups differ in the signs of some rows.
same_columns <- function(tables) {
  count <- unique(widths(tables))
  if (length(count) > 1L || count < 2L) {
    return(NULL)
  }
  agree <- function(same) {
    differs <- function(some) {
      x <- usable_values(tables$x, same[some])
      y <- usable_values(tables$y, some)
      max(abs(x - y * sign(rowSums(x * y)))) > explained_tolerance
    }
    # Two columns show most tables to differ.
    chunks <- c(list(1:2), column_chunks(tables$x$values, count))
    !anyNA(same) && !anyDuplicated(same) && is.null(Find(differs, chunks))
  }
  labels <- lapply(tables, usable_labels, seq_len(count))
  Find(agree, list(seq_len(count), match(labels$y, labels$x)))
}

without_self_pairs <- function(census, same) {
  pairs <- census$strongest
  self <- pairs$x == same[pairs$y]
  original <- pairs$x %in% census$originals$x & pairs$y %in% census$originals$y
  census$scores <- census$scores - tabulate(pairs$bin[self & original] + 1L, bin_count)
  census$copies <- census$copies - tabulate(pairs$bin[self & !original] + 1L, bin_count)
  census$strongest <- pairs <- lapply(pairs, `[`, !self)
  for (side in c("x", "y")) {
    first <- !duplicated(pairs[[side]])
    census$best[[side]] <- Map(function(best, values) {
      replace(best, pairs[[side]][first], values[first])
    }, census$best[[side]], pairs)
  }
  census
}
