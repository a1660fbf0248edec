# Puts the rows of any number of tables in the order of the first.

# Returns the `tables`, and the `links` by which they were matched. Each link also
# says whether its table was paired `by_position`, and whether its rows `moved`.
align_tables <- function(tables) {
  reference <- tables[[1L]]
  links <- list()
  for (name in names(tables)[-1L]) {
    table <- tables[[name]]
    link <- best_link(table, reference)
    rows <- matching_rows(table, reference, link)
    link$args <- link$args %||% c(reference$arg, table$arg)
    links[[name]] <- c(
      link,
      by_position = is.null(rows), measured = is_measured(table),
      moved = is.unsorted(rows) || isTRUE(table$moved)
    )
    if (!is.null(rows) && !identical(rows, seq_len(nrow(table$values)))) {
      tables[[name]] <- table <- keep_rows(table, rows)
    }
    # Any names that a matched table has can serve to match the next.
    reference$keys <- c(reference$keys, lapply(table$keys, c, list(arg = table$arg)))
  }
  if (length(reference$keys) > 0L) tables[[1L]]$ids <- reference$keys[[1L]]$ids
  list(tables = tables, links = links)
}

# The row of `table` for each sample of `reference`, or NULL to pair by position.
matching_rows <- function(table, reference, link) {
  if (is.null(link) || says_nothing(link, table)) {
    check_row_counts(table, reference)
    return(NULL)
  }
  likeness <- if (link$likeness != "exact") describe_likeness(link)
  if (confirms_order(link)) {
    if (!is.null(likeness)) inform(likeness, " They are in the same order, and are paired so.")
    return(seq_along(link$own))
  }
  check_one_to_one(link, spare = is_sheet(table))
  column <- link$keys[[2L]]$column
  if (link$weak == 0L) {
    inform(
      describe_matching(link), " by sample name",
      if (!is.null(column)) paste0(" (column ", quoted(column), ")"), ".", sprintf(" %s", likeness)
    )
  }
  match(link$wanted, link$own)
}

describe_matching <- function(link) {
  paste("Matched the rows of", code(link$args[2L]), "to those of", code(link$args[1L]))
}

# Nothing says which of a patient's samples in one experiment goes with which in the `others`.
# Among `experiments` alone, a patient whom no other has does no harm.
check_one_sample_each <- function(table, others, experiments) {
  repeated <- unique(table$ids[duplicated(table$ids)])
  if (experiments) repeated <- intersect(repeated, unlist(lapply(others, `[[`, "ids")))
  if (length(repeated) > 0L) {
    abort(
      paste0(
        "Experiment ", quoted(assay_label(table)), " has several samples of ", listing(repeated),
        "."
      ),
      "Each experiment needs one sample of each patient. Select those, or use mergeReplicates()."
    )
  }
}

# Experiments of one study seldom have all their patients in common.
keep_common_patients <- function(tables) {
  common <- Reduce(intersect, lapply(tables, `[[`, "ids"))
  lapply(tables, function(table) {
    kept <- table$ids %in% common
    name <- quoted(assay_label(table))
    if (!any(kept)) {
      abort(
        paste0("Experiment ", name, " has no patient of the other one."),
        "Choose two experiments that were made on the same patients."
      )
    }
    if (!all(kept)) {
      inform(
        "Kept the ", sum(kept), " of ", length(kept), " patients of ", name,
        " that are in both experiments."
      )
    }
    keep_rows(table, kept)
  })
}
