# Which names link the samples of two tables. A link is the result of
# compare_names(), with the two `keys`, their tables' `args`, and the count of
# the keys that are `weak`. The table that the other must follow comes first.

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
      if (link$weak == 0L && link$likeness == "exact" && link$common == length(link$wanted)) {
        return(link)
      }
      links <- c(links, list(link))
    }
  }
  if (length(links) > 0L) links[[which.max(vapply(links, evidence, 0))]]
}

# Names that agree count most. Names that differ still outweigh row numbers that agree.
evidence <- function(link) {
  if (link$common == 0L || link$likeness == "counter") {
    return(if (link$weak == 0L) 2 else 0)
  }
  c(4, 3, 1)[link$weak + 1L] + mostly_common(link$own, link$wanted) / 2
}

# Names with nothing in common, or the "1" to "n" that R gave to a table without
# names: to model.matrix(), say, or to one that counted its header as a row.
says_nothing <- function(link, table) {
  link$common == 0L || link$likeness == "counter" || is_shifted(link) ||
    (is_automatic(link$keys[[2L]]) && !is_measured(table) &&
      length(link$own) == length(link$wanted) && !setequal(link$own, link$wanted))
}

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

both_tables <- function(link) paste(code(link$args), collapse = " and ")

first_names <- function(link) {
  paste(quoted(vapply(link$keys, function(key) key$ids[1L], "")), collapse = " against ")
}

describe_likeness <- function(link) {
  ids <- lapply(link$keys, `[[`, "ids")
  rows <- match(link$wanted, link$own)
  example <- which(ids[[1L]] != ids[[2L]][rows])[1L]
  paste0(
    "The sample names of ", both_tables(link), " differ ",
    if (link$likeness == "spelling") "in spelling" else "by a prefix, a suffix or a mark",
    ", as ", quoted(ids[[1L]][example]), " and ", quoted(ids[[2L]][rows[example]]), " do."
  )
}

row_number_remedy <- function(link) {
  weak <- which(vapply(link$keys, `[[`, NA, "weak"))
  arg <- link$args[max(weak)]
  column <- link$keys[[max(weak)]]$column
  if (!is.null(column)) {
    return(paste0(
      "If the rows are already in the same order, remove column ", quoted(column),
      " of ", code(arg), ". If it holds sample IDs, rename it `id` in each table."
    ))
  }
  vouched <- sprintf("data.frame(id = rownames(%1$s), %1$s)", link$args[weak])
  c(
    paste0("If the rows are already in the same order, set rownames(", arg, ") <- NULL."),
    paste0("If the numbers are sample IDs, pass ", paste(vouched, collapse = " and "), ".")
  )
}
