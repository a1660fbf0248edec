# Which new samples did a fit see? Units, rounding and logarithms keep a sample's place among the
# others, so a fit keeps each sample's rank in some columns, as its marks.

# So many columns of a table are marks, from so many candidates. Those with few ties come first.
mark_columns <- 100L
mark_candidates <- 500L

# A rank is kept as one byte, and 0 is missing.
mark_levels <- 255L

# The `selected` columns of a prepared table, and their `ranks`. They include the `chosen` ones.
mark_samples <- function(table, chosen, engine) {
  usable <- evenly(length(table$columns), mark_candidates)
  some <- table$raw[evenly(nrow(table$raw), 50L), table$columns[usable], drop = FALSE]
  distinct <- colSums(diff(some) != 0, na.rm = TRUE)
  usable <- utils::head(union(chosen, usable[order(-distinct)]), mark_columns)
  values <- table$raw[, table$columns[usable], drop = FALSE]
  list(selected = user_positions(table, usable), ranks = rank_bytes(values, engine))
}

rank_bytes <- function(values, engine) {
  shares <- stats::pnorm(prepare_columns(values, NULL, engine, rank = TRUE)$values)
  # A rank that falls between two bytes must not leave the choice to rounding error.
  bytes <- ceiling(mark_levels * shares - explained_tolerance)
  array(as.raw(replace(pmax(bytes, 1), is.na(values), 0)), dim(values))
}

# A new sample is taken for an old one at this false discovery rate.
chance_of_false_twin <- 1e-3

# So many neighbours show how near a stranger comes.
twin_neighbours <- 20L

# At most so many new samples times old ones are compared.
most_twin_pairs <- 5e7

# Which rows of the `new` ranks have a twin among the `old` ones: a nearest neighbour that is far
# nearer than the next. Among strangers, the steps from one neighbour to the next, as logarithms
# and times their number, are about exponential with one mean, whatever the data's dimension.
find_twins <- function(old, new) {
  count <- min(twin_neighbours, nrow(old) - 2L)
  old <- rank_places(old)
  new <- rank_places(new)
  tried <- evenly(nrow(new$places), most_twin_pairs / nrow(old$places))
  p_values <- unlist(lapply(column_chunks(old$places, length(tried)), function(some) {
    rows <- tried[some]
    squares <- outer(old$squares, new$squares[rows], `+`) -
      2 * tcrossprod(old$places, new$places[rows, , drop = FALSE])
    nearest <- seq_len(count + 2L)
    steps <- diff(log(apply(squares, 2L, function(all) sort(all, partial = nearest)[nearest])))
    later <- colSums(steps[-1L, , drop = FALSE] * (seq_len(count) + 1L))
    (1 + steps[1L, ] / later)^-count
  }))
  # If all neighbours are equally far, ties made them so.
  p_values[!is.finite(p_values) | p_values == 0] <- 1
  seq_len(nrow(new$places)) %in% tried[stats::p.adjust(p_values, "BH") <= chance_of_false_twin]
}

# Each rank's `places` from -1/2 to 1/2, and each row's expected sum of `squares` if ties were
# broken at random. So two samples are not close for sharing a value that many others have.
rank_places <- function(ranks) {
  bytes <- array(as.integer(ranks), dim(ranks))
  widths <- apply(bytes + 1L, 2L, function(column) tabulate(column)[column]) / nrow(bytes)
  widths[bytes == 0L] <- 1
  places <- ifelse(bytes == 0L, 0, (bytes - 0.5) / mark_levels - 0.5)
  list(places = places, squares = rowSums(places^2 + widths^2 / 12))
}

# Which rows of `new` have the very values of a row of `old`. In a few columns, ranks cannot tell.
find_copies <- function(old, new) {
  if (ncol(old) < 2L) {
    return(logical(nrow(new)))
  }
  keys <- function(values) do.call(paste, unname(as.data.frame(values)))
  # Counts and codes agree by chance, unless several of a sample's values are its own.
  own <- apply(old, 2L, \(values) !duplicated(values) & !duplicated(values, fromLast = TRUE))
  keys(new) %in% keys(old)[rowSums(own) >= 2L]
}
