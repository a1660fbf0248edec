# Decides which rows of the tables belong together.

# The tables, with their rows in the order of the first.
align_tables <- function(tables) {
  reference <- tables[[1L]]
  moved <- unnamed <- character()
  for (name in names(tables)[-1L]) {
    table <- tables[[name]]
    rows <- matching_rows(table, reference)
    if (is.null(rows) && !is_block(table)) unnamed <- c(unnamed, table$arg)
    if (is.unsorted(rows)) moved <- c(moved, table$arg)
    if (!is.null(rows) && !identical(rows, seq_len(nrow(table$values)))) {
      tables[[name]] <- table <- keep_rows(table, rows)
    }
    # Any names that a matched table has can serve to match the next.
    reference$keys <- c(reference$keys, lapply(table$keys, c, list(arg = table$arg)))
  }
  if (length(moved) > 0L) lapply(unnamed, doubt_order, moved[1L], reference$arg)
  if (length(reference$keys) > 0L) tables[[1L]]$ids <- reference$keys[[1L]]$ids
  tables
}

# The row of `table` for each sample of `reference`, or NULL to pair by position.
matching_rows <- function(table, reference) {
  link <- best_link(table, reference)
  if (is.null(link) || says_nothing(link, table)) {
    check_row_counts(table, reference)
    if (!is.null(link)) mention_position(link)
    return(NULL)
  }
  if (confirms_order(link)) {
    if (link$likeness != "exact") inform(describe_likeness(link), " Their order is the same.")
    return(seq_along(link$own))
  }
  check_one_to_one(link, spare = is_sheet(table))
  mention_matching(link)
  match(link$wanted, link$own)
}

# The keys of the two tables that are the best evidence, compared (see
# compare_names()), or NULL. Of equals the first wins, and so row names do.
best_link <- function(table, reference) {
  links <- list()
  for (own in table$keys) {
    for (wanted in reference$keys) {
      link <- c(compare_names(own$ids, wanted$ids), list(
        keys = list(wanted, own), args = c(wanted$arg %||% reference$arg, table$arg),
        weak = own$weak + wanted$weak
      ))
      if (is_conclusive(link)) {
        return(link)
      }
      links <- c(links, list(link))
    }
  }
  if (length(links) > 0L) links[[which.max(vapply(links, evidence, 0))]]
}

is_conclusive <- function(link) {
  link$weak == 0L && link$likeness == "exact" && link$shared == length(link$wanted)
}

# Names that agree count most. Names that differ still outweigh row numbers that agree.
evidence <- function(link) {
  if (link$shared == 0L || link$likeness == "counter") {
    return(if (link$weak == 0L) 2 else 0)
  }
  c(4, 3, 1)[link$weak + 1L] + mostly_shared(link$own, link$wanted) / 2
}

# Names with nothing in common, or the "1" to "n" that R gave to a table without
# names: to model.matrix(), say, or to one that counted its header as a row.
says_nothing <- function(link, table) {
  link$shared == 0L || link$likeness == "counter" || is_shifted(link) ||
    (is_automatic(link$keys[[2L]]) && !is_block(table) &&
      length(link$own) == length(link$wanted) && !setequal(link$own, link$wanted))
}

is_automatic <- function(key) key$weak && counts_from(key$ids, 1L)

is_shifted <- function(link) {
  starts <- function(first) vapply(link$keys, function(key) counts_from(key$ids, first), NA)
  link$weak == 2L && length(link$own) == length(link$wanted) &&
    any(starts(1L)) && any(starts(0L) | starts(2L))
}

# A suffix that only some names have may tell samples apart.
confirms_order <- function(link) {
  identical(link$own, link$wanted) &&
    (link$likeness != "affix" || !any(link$keys[[1L]]$ids %in% link$keys[[2L]]$ids))
}
