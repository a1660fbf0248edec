# Long names, cut to `most` characters so that what tells them apart stays. The name of a taxon is
# never cut.

shorten <- function(names, most = 27L) {
  names <- show_controls(as_text(names))
  long <- unique(names[!is.na(names) & nchar(names) > most])
  if (length(long) == 0L) {
    return(names)
  }
  starts <- substr(long, 1L, 8L)
  # Paths, like names that share their start, differ at the end.
  by_end <- starts %in% starts[duplicated(starts)]
  short <- ifelse(by_end, keep_end(long, most), keep_both_ends(long, most))
  lineages <- grepl("[;|].*[;|]", long)
  short[lineages] <- last_rank(long[lineages], most)
  for (alike in split(seq_along(long), short)) {
    if (length(alike) > 1L) short[alike] <- keep_difference(long[alike], most)
  }
  replace(names, names %in% long, short[stats::na.omit(match(names, long))])
}

last_characters <- function(names, count) substring(names, nchar(names) - count + 1L)

keep_end <- function(names, most) paste0("...", last_characters(names, most - 3L))

# No name of a rank is longer than this, so a longer part is none.
longest_rank <- 45L

# The last named rank of each lineage, whole. The unnamed ones after it are shown only if they
# tell two lineages apart.
last_rank <- function(names, most) {
  named <- sub("([;|] ?([a-zA-Z]?__|NA)?)+$", "", names)
  ranks <- sub("^.*[;|] ?", "", named)
  alike <- ranks %in% ranks[duplicated(ranks)]
  ranks[alike] <- paste0(ranks, substring(names, nchar(named) + 1L))[alike]
  ifelse(nchar(ranks) <= max(most, longest_rank) & nchar(ranks) > 2L, ranks, keep_end(names, most))
}

keep_both_ends <- function(names, most) {
  end <- (most - 3L) %/% 3L
  paste0(substr(names, 1L, most - 3L - end), "...", last_characters(names, end))
}

# Each name's stretch around the first place at which it differs from the most similar.
keep_difference <- function(names, most) {
  letters <- lapply(names, utf8ToInt)
  in_common <- function(a, b) {
    both <- seq_len(min(length(a), length(b)))
    sum(cumprod(a[both] == b[both]))
  }
  sorted <- order(names, method = "radix")
  with_next <- mapply(in_common, letters[sorted[-length(sorted)]], letters[sorted[-1L]])
  differs <- pmax(c(0, with_next), c(with_next, 0))[order(sorted)] + 1
  first <- pmax(1, differs - (most - 6L) %/% 2L)
  last <- first + most - 7L
  paste0(
    ifelse(first > 1, "...", ""), substr(names, first, last), ifelse(last < nchar(names), "...", "")
  )
}
