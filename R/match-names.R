# How two sets of sample names relate.

mostly_common <- function(a, b) {
  fewest <- min(length(unique(a)), length(unique(b)))
  fewest > 1L && length(intersect(a, b)) > fewest / 2
}

# Names as words and numbers, free of case, leading zeros and what R does to
# them: punctuation made full stops, an X in front, and 1e+05 for 100000.
plain_spelling <- function(ids) {
  powers <- grepl("^[0-9](\\.[0-9]+)?e\\+[0-9]+$", ids)
  ids[powers] <- sprintf("%.0f", as.numeric(ids[powers]))
  ids <- sub("^x(?=\\P{L})", "", tolower(ids), perl = TRUE)
  ids <- gsub("0*([0-9]+)", " \\1 ", ids, perl = TRUE)
  trimws(gsub("[^\\p{L}\\p{M}0-9]+", " ", ids, perl = TRUE))
}

# The reading of the names under which most samples are in both. It has the names
# so read, `own` and `wanted`, the count that are `common`, and their `likeness`:
#   exact, spelling   the same names, for certain
#   affix             the same but for a prefix or a suffix, which may matter
#   counter           different names that are numbered alike, as s1 and well1
compare_names <- function(own, wanted) {
  if (is_made_unique(own, wanted)) own <- wanted
  if (is_made_unique(wanted, own)) wanted <- own
  exact <- reading("exact", own, wanted)
  if (all(wanted %in% own) || all(own %in% wanted)) {
    return(exact)
  }
  plain <- lapply(list(own, wanted), plain_spelling)
  merges <- any(lengths(lapply(plain, unique)) < lengths(lapply(list(own, wanted), unique)))
  loose <- Filter(
    function(one) one$common > min(length(unique(own)), length(unique(wanted))) / 2,
    c(suffix_readings("affix", plain), prefix_readings(plain))
  )
  respelt <- reading(if (merges) "affix" else "spelling", plain[[1L]], plain[[2L]])
  readings <- c(list(exact, respelt), loose)
  readings[[which.max(vapply(readings, `[[`, 0L, "common"))]]
}

# A data frame turns the names s1, s1, s2 into s1, s1.1, s2.
is_made_unique <- function(names, repeating) {
  length(names) == length(repeating) && anyDuplicated(repeating) > 0L &&
    identical(plain_spelling(names), plain_spelling(make.unique(repeating)))
}

reading <- function(likeness, own, wanted) {
  common <- length(setdiff(intersect(own, wanted), ""))
  list(likeness = likeness, own = own, wanted = wanted, common = common)
}

# The names cut to their first words, from the longest cut to the shortest.
suffix_readings <- function(likeness, plain) {
  words <- max(nchar(gsub("[^ ]", "", unlist(plain)))) + 1L
  lapply(rev(seq_len(min(words, 12L))), function(count) {
    pattern <- sprintf("^((\\S+ ){%d}\\S+).*", count - 1L)
    cut <- lapply(plain, function(names) sub(pattern, "\\1", names, perl = TRUE))
    reading(likeness, cut[[1L]], cut[[2L]])
  })
}

# The same, without the first words that all names of a table have in common.
prefix_readings <- function(plain) {
  last_word <- c("", "")
  for (k in 1:2) {
    repeat {
      first <- unique(sub(" .*", "", plain[[k]]))
      if (length(first) > 1L || !all(grepl(" ", plain[[k]], fixed = TRUE))) break
      last_word[k] <- first
      plain[[k]] <- sub("^\\S+ ", "", plain[[k]])
    }
  }
  counter <- last_word[1L] != last_word[2L] && any(vapply(plain, like_row_numbers, NA))
  suffix_readings(if (counter) "counter" else "affix", plain)
}

# Where each of the `wanted` variables is among the `labels`, if make.names() has made the one of
# the other, or NA. It must not have made that name of a second variable too, as of CD4+ and CD4-.
match_respelt <- function(wanted, labels) {
  certain_names <- function(names) {
    made <- make.names(abridge(as_text(names)))
    stems <- sub("[.][0-9]+$", "", made)
    replace(made, made %in% c(made[duplicated(made)], stems[stems != made]), NA)
  }
  distinct <- unique(wanted)
  made <- certain_names(distinct)
  found <- match(made, certain_names(labels), incomparables = NA)
  found[which(made != distinct & made != labels[found])] <- NA
  found[match(wanted, distinct)]
}
