# Which new samples did a fit see? Units, rounding and logarithms keep a sample's place among the
# others, so a fit keeps each sample's rank in some columns, as its marks.

# So many columns of a table are marks, from so many candidates. Those with few ties come first.
# A tall table has fewer, down to the least, so that its marks stay within so many values.
mark_columns <- c(least = 30L, most = 100L)
mark_candidates <- 500L
most_marks <- 1e5

# A rank is kept as one byte, and 0 is missing.
mark_levels <- 255L

# The `selected` columns of a prepared table, and their `ranks`. They include the `chosen` ones.
mark_samples <- function(table, chosen, engine) {
  usable <- evenly(length(table$columns), mark_candidates)
  some <- table$raw[evenly(nrow(table$raw), 50L), table$columns[usable], drop = FALSE]
  distinct <- colSums(diff(some) != 0, na.rm = TRUE)
  count <- stats::median(c(mark_columns, most_marks %/% nrow(table$raw)))
  usable <- utils::head(union(chosen, usable[order(-distinct)]), count)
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
  tried <- which(is_distinctive(new, nrow(old)))
  if (length(tried) == 0L) {
    return(logical(nrow(new)))
  }
  tried <- tried[evenly(length(tried), most_twin_pairs %/% nrow(old))]
  places <- place_samples(list(old = old, new = new))
  # The rounding of the bytes keeps every distance above zero.
  squares <- lapply(places, function(values) rowSums(values^2) + 1 / 12)
  p_values <- unlist(lapply(column_chunks(old, length(tried)), function(some) {
    rows <- tried[some]
    distances <- outer(squares$old, squares$new[rows], `+`) -
      2 * tcrossprod(places$old, places$new[rows, , drop = FALSE])
    nearest <- seq_len(count + 2L)
    steps <- diff(log(apply(distances, 2L, function(all) sort(all, partial = nearest)[nearest])))
    later <- colSums(steps[-1L, , drop = FALSE] * (seq_len(count) + 1L))
    # If all the later neighbours are equally far, ties made them so.
    ifelse(later > explained_tolerance, (1 + steps[1L, ] / later)^-count, 1)
  }))
  seq_len(nrow(new)) %in% tried[stats::p.adjust(p_values, "BH") <= chance_of_false_twin]
}

# Linked columns agree by chance more often than independent ones, so a sample needs this many
# times the information that would do for those.
information_margin <- 1.5

# Which samples have `ranks` that none of so many `others` would have by chance. In a few columns
# of counts or codes, strangers are often the same.
is_distinctive <- function(ranks, others) {
  bytes <- array(as.integer(ranks), dim(ranks))
  shares <- apply(bytes + 1L, 2L, function(column) tabulate(column)[column]) / nrow(bytes)
  information <- -rowSums(log(shares) * (bytes > 0L))
  information > information_margin * log(nrow(bytes) / chance_of_false_twin * others)
}

# Each cohort's `ranks` as points. A table's strong factors would make all samples that share them
# look like twins, so no direction counts more than the upper quartile does.
place_samples <- function(ranks) {
  places <- lapply(ranks, function(bytes) {
    array(as.integer(bytes) - (bytes > 0) * (mark_levels + 1) / 2, dim(bytes))
  })
  parts <- eigen(Reduce(`+`, lapply(places, crossprod)), symmetric = TRUE)
  sizes <- parts$values
  cap <- stats::quantile(sizes[sizes > explained_tolerance * sizes[1L]], 0.75)
  lapply(places, `%*%`, parts$vectors * rep(sqrt(cap / pmax(sizes, cap)), each = length(sizes)))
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
