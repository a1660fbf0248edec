# Tables that do not have a sample in each row and a variable in each column. This
# is settled first, since a table that is turned has no columns of IDs to find.

rows_agree <- function(link) mostly_common(link$own, link$wanted) && link$likeness != "counter"

check_orientation <- function(table, reference) {
  link <- best_link(table, reference)
  if (rows_agree(link)) {
    return(invisible())
  }
  same_names <- length(table$names) > 1L && setequal(table$names, reference$names)
  if (!is.null(link) && link$weak < 2L && same_names) {
    abort(
      paste(
        code(reference$arg), "and", code(table$arg),
        "have the same column names but different row names,",
        "so their samples seem to be in columns."
      ),
      c(
        paste0("Samples must be in rows, so pass ", turn_calls(list(reference, table)), "."),
        "If the rows are the samples, give both tables the same row names, or none."
      )
    )
  }
  check_not_turned(reference, table)
  check_not_turned(table, reference)
  rows <- c(sum(!empty_rows(table)), sum(!empty_rows(reference)))
  if (rows[1L] != rows[2L] && any(rows == c(ncol(reference$values), ncol(table$values)))) {
    check_row_counts(table, reference)
  }
}

# Which of the `names` are among the sample `ids`, if most are.
sample_columns <- function(names, ids) {
  if (length(names) > 1L && length(ids) > 1L) {
    made <- unique(c(ids, make.names(ids)))
    found <- which(names %in% made)
    if (length(found) > min(length(names), length(ids)) / 2) found
  }
}

check_not_turned <- function(table, partner) {
  found <- if (!isTRUE(partner$keys[[1L]]$weak) || any(table$names %in% partner$ids)) {
    sample_columns(table$names, partner$ids)
  }
  if (length(found) > 0L) {
    table$positions <- table$positions[min(found):max(found)]
    abort(
      paste0(
        "The column names of ", code(table$arg), " are the row names of ", code(partner$arg),
        ", so one of them has its samples in columns."
      ),
      paste0("Samples must be in rows, so pass ", turn_calls(list(table)), ".")
    )
  }
}

# t() makes text of a table with a text column, so only its numbers are turned.
turn_calls <- function(tables) {
  paste(collapse = " and ", vapply(tables, function(table) {
    positions <- table$positions
    if (length(positions) >= (table$width %||% 0L)) {
      return(paste0("t(", table$arg, ")"))
    }
    paste0("t(", table$arg, "[, ", min(positions), ":", max(positions), "])")
  }, ""))
}

check_row_counts <- function(table, reference) {
  own <- dim(table$values)
  wanted <- dim(reference$values)
  if (own[1L] == wanted[1L]) {
    return(invisible())
  }
  if (!is.null(table$columns)) own[2L] <- length(table$columns)
  alike <- (own[2L] == wanted[2L] && own[2L] > 1L) || mostly_common(table$names, reference$names)
  turned <- if (own[2L] == wanted[1L]) {
    list(table)
  } else if (own[1L] == wanted[2L]) {
    list(reference)
  } else if (alike && is_measured(table)) {
    list(reference, table)
  }
  abort(
    paste0(
      code(reference$arg), " is ", shape(wanted), " and ", code(table$arg), " is ", shape(own),
      " (rows by columns), but both need one row for each sample."
    ),
    if (is.null(turned)) {
      "Keep the samples that both have. Put them in the same order, or give them row names."
    } else {
      paste0("If the samples are in columns, pass ", turn_calls(turned), ".")
    }
  )
}

# For a data frame that was refused. Its text may describe features, if it names no
# sample of the `partner`, and the other columns are named like those samples.
check_features_in_rows <- function(frame, arg, partner) {
  if (length(dim(partner)) != 2L) {
    return(invisible())
  }
  text <- if (is.data.frame(partner)) lapply(Filter(is_text, as.list(partner)), as.character)
  samples <- c(list(rownames(partner)), text)
  labels <- as.list(frame)[unique_text_columns(frame)]
  own <- c(row_names(frame), unlist(lapply(labels, as.character)))
  names_samples <- function(ids) sum(unique(ids) %in% own) > length(ids) / 2
  if (length(own) == 0L || any(vapply(samples, names_samples, NA))) {
    return(invisible())
  }
  numbers <- which(vapply(frame, holds_numbers, NA))
  for (ids in c(samples, list(colnames(partner)))) {
    found <- numbers[sample_columns(names(numbers), ids)]
    if (length(found) > 2L && diff(range(found)) + 1L < ncol(frame)) {
      turned <- list(arg = arg, positions = min(found):max(found), width = ncol(frame))
      abort(
        paste0(
          code(arg), " seems to have samples in columns and features in rows, described by ",
          listing(names(frame)[-turned$positions]), "."
        ),
        paste0(
          "Make the names of the features the row names, and pass ", turn_calls(list(turned)), "."
        )
      )
    }
  }
}

# A spreadsheet's last row of totals would pass for one extreme sample.
check_summary_rows <- function(table) {
  last <- utils::tail(table$ids, 2L)
  found <- last[grepl("^((grand )?totals?|sum|mean|average):?$", tolower(last))]
  if (length(found) > 0L && !is_sheet(table)) {
    abort(
      paste0(
        code(table$arg), " ends with a row named ", quoted(found[1L]),
        ", which looks like a summary and not like a sample."
      ),
      "Remove that row, or rename it if it is a sample."
    )
  }
}
