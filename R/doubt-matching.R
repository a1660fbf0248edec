# Rows that may have been paired wrongly.

doubt_positions <- function(links) {
  doubts_of(Filter(\(link) link$by_position && !is.null(link$keys), links), function(link) {
    unnamed <- any(vapply(link$keys, is_automatic, NA))
    if (is_shifted(link)) {
      doubt(
        paste0(
          "The rows of ", both_tables(link), " are numbered from different starts (",
          first_names(link), "), and are paired by position."
        ),
        "If the numbers are sample IDs, pass them as a column `id` of each table.", "message"
      )
    } else if (!unnamed || (link$common > 0L && !identical(link$own, link$wanted))) {
      doubt(
        paste0(
          both_tables(link), " have different sample names (", first_names(link),
          "), so their rows are paired by position."
        ),
        "Check that the order is the same. Then give both tables the same names, or none."
      )
    }
  })
}

doubt_row_numbers <- function(links) {
  doubts_of(links, function(link) {
    if (!link$by_position && link$weak > 0L && !confirms_order(link)) {
      how <- "by numbers that may be left over from sorting or filtering."
      doubt(paste(describe_matching(link), how), row_number_remedy(link))
    }
  })
}

doubt_unnamed <- function(links) {
  moved <- Find(function(link) link$moved, links)
  doubts_of(links, function(link) {
    if (!is.null(moved) && link$by_position && !link$measured) {
      doubt(
        paste0(
          code(link$args[2L]), " has no sample names and is taken to be in the order of ",
          code(links[[1L]]$args[1L]), ", which is not that of ", code(moved$args[2L]), "."
        ),
        "Give it the names of the samples, with names() or rownames()."
      )
    }
  })
}
