# Long names, cut to `most` characters so that what tells them apart stays.

shorten <- function(names, most = 27L) {
  names <- as_text(names)
  long <- unique(names[!is.na(names) & nchar(names) > most])
  if (length(long) == 0L) {
    return(names)
  }
  starts <- substr(long, 1L, 8L)
  # Lineages and paths, like names that share their start, differ at the end.
  by_end <- grepl("[;|].*[;|]", long) | starts %in% starts[duplicated(starts)]
  short <- ifelse(by_end, keep_end(long, most), keep_both_ends(long, most))
  for (alike in split(seq_along(long), short)) {
    if (length(alike) > 1L) short[alike] <- keep_difference(long[alike], most)
  }
  replace(names, names %in% long, short[stats::na.omit(match(names, long))])
}

last_characters <- function(names, count) substring(names, nchar(names) - count + 1L)

# From the start of a part such as "g__Dorea", unless that leaves too little.
keep_end <- function(names, most) {
  ends <- last_characters(names, most - 3L)
  parts <- sub("^[^;|]*[;|]", "", ends)
  paste0("...", ifelse(nchar(parts) >= 7L & grepl("[[:alnum:]]{3}", parts), parts, ends))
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
