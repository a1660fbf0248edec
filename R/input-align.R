# Pairs the samples of x with those of y, the covariates and the blocks.

empty_rows <- function(table) {
  values <- table$values
  empty <- seq_len(nrow(values))
  # Each column rules out more rows, and clean data stops at the first.
  for (column in seq_len(ncol(values))) {
    if (length(empty) == 0L) break
    empty <- empty[is.na(values[empty, column])]
  }
  seq_len(nrow(values)) %in% empty
}

# An empty row is only a spreadsheet's filler if no other table has data for
# that sample. Otherwise it is missing values, and dropping it could shift the
# rows of one table against the others.
drop_empty_rows <- function(tables) {
  empty <- lapply(tables, empty_rows)
  has_data_for <- function(partner, partner_empty, table) {
    if (any(setdiff(table$ids, "") %in% partner$ids)) {
      table$ids %in% setdiff(partner$ids[!partner_empty], "")
    } else if (length(partner_empty) == nrow(table$values)) {
      !partner_empty
    } else {
      FALSE
    }
  }
  Map(function(table, filler) {
    if (any(filler)) {
      elsewhere <- Map(has_data_for, tables, empty, list(table))
      filler <- filler & !Reduce(`|`, elsewhere)
    }
    if (!any(filler)) {
      return(table)
    }
    inform("Dropped ", counted(sum(filler), "empty row"), " of ", code(table$arg), ".")
    keep_rows(table, !filler)
  }, tables, empty)
}

mostly_shared <- function(a, b) {
  length(a) > 1L && length(b) > 1L &&
    length(intersect(a, b)) > min(length(a), length(b)) / 2
}

check_orientation <- function(x, y) {
  if (mostly_shared(x$ids, y$ids)) {
    return(invisible())
  }
  if (!is.null(x$ids) && !is.null(y$ids) && length(x$names) > 1L &&
    setequal(x$names, y$names)) {
    abort(
      paste(
        "`x` and `y` have the same column names but different row names,",
        "so their samples seem to be in columns."
      ),
      c(
        "Samples must be rows: pass t(x) and t(y).",
        "If the rows are the samples, give both the same row names, or none."
      )
    )
  }
  check_not_turned(x, y)
  check_not_turned(y, x)
}

check_not_turned <- function(table, partner) {
  if (mostly_shared(table$names, partner$ids)) {
    abort(
      paste0(
        "The column names of ", code(table$arg), " (", shape(dim(table$values)),
        ") are the row names of ", code(partner$arg), " (",
        shape(dim(partner$values)), "), so one has its samples in columns."
      ),
      paste0("Samples must be rows: pass t(", table$arg, ").")
    )
  }
}

check_row_counts <- function(table, reference) {
  own <- dim(table$values)
  wanted <- dim(reference$values)
  if (own[1L] == wanted[1L]) {
    return(invisible())
  }
  turned <- if (own[2L] == wanted[1L]) {
    table$arg
  } else if (own[1L] == wanted[2L]) {
    reference$arg
  } else if (own[2L] == wanted[2L] && own[2L] > 1L) {
    c(reference$arg, table$arg)
  }
  abort(
    paste0(
      code(reference$arg), " is ", shape(wanted), " and ", code(table$arg),
      " is ", shape(own), ", but both need one row for each sample."
    ),
    if (is.null(turned)) {
      "Keep the samples that both have, in the same order or with row names."
    } else {
      paste0(
        "If samples are in columns, pass ",
        paste0("t(", turned, ")", collapse = " and "), "."
      )
    }
  )
}

# `table`, with its rows in the order of the samples of `reference`.
align_rows <- function(table, reference) {
  own <- table$ids
  wanted <- reference$ids
  if (is.null(own) || is.null(wanted) || identical(own, wanted)) {
    check_row_counts(table, reference)
    return(table)
  }
  # Names that were once a header have been through make.names().
  if (!setequal(own, wanted) && setequal(make.names(own), make.names(wanted))) {
    own <- make.names(own)
    wanted <- make.names(wanted)
  }
  if (identical(wanted, as.character(seq_along(own))) &&
    identical(own, as.character(seq_along(own) + 1L))) {
    return(table)
  }
  if (!any(own %in% wanted) && setequal(sub("^\\D+", "", own), sub("^\\D+", "", wanted)) &&
    !anyDuplicated(sub("^\\D+", "", own)) && any(grepl("^\\d", c(own, wanted)))) {
    own <- sub("^\\D+", "", own)
    wanted <- sub("^\\D+", "", wanted)
  }
  both <- paste(code(reference$arg), "and", code(table$arg))
  if (!any(own %in% wanted)) {
    check_row_counts(table, reference)
    if (list(as.character(seq_along(own))) %in% list(own, wanted)) {
      return(table)
    }
    warn(
      paste0(
        both, " share no sample name (", quoted(wanted[1L]), " against ",
        quoted(own[1L]), "), so their rows are paired by position."
      ),
      "Check that the order is the same, and give both the same names, or none."
    )
    return(table)
  }
  if (!isTRUE(table$spare) || !all(wanted %in% own) || anyDuplicated(own)) {
    check_same_samples(own, wanted, table$arg, reference$arg)
  }
  inform(
    "Matched the rows of ", code(table$arg), " to those of ",
    code(reference$arg), " by sample name."
  )
  keep_rows(table, match(wanted, own))
}

check_same_samples <- function(own, wanted, arg, reference) {
  both <- paste(code(reference), "and", code(arg))
  repeated <- unique(c(wanted[duplicated(wanted)], own[duplicated(own)]))
  if (length(repeated) > 0L) {
    abort(
      paste0(
        "The rows of ", both, " cannot be matched by name, because ",
        listing(repeated), " occurs more than once."
      ),
      "Make the sample names unique, or remove them to pair rows by position."
    )
  }
  only_in <- function(names, where) {
    if (length(names) > 0L) {
      paste0("Only in ", code(where), " (", length(names), "): ", listing(names), ".")
    }
  }
  if (!setequal(own, wanted)) {
    abort(
      c(
        paste0(
          code(reference), " has ", counted(length(wanted), "sample"), " and ",
          code(arg), " has ", length(own), ", with ", sum(own %in% wanted), " in common."
        ),
        only_in(setdiff(wanted, own), reference),
        only_in(setdiff(own, wanted), arg)
      ),
      c(
        if (anyNA(iconv(setdiff(own, wanted), "UTF-8", "ASCII"))) {
          "Accented names that look the same may differ in encoding: check `fileEncoding`."
        },
        "To keep the common samples, make their names the row names, then use",
        paste0("  common <- intersect(rownames(", reference, "), rownames(", arg, "))"),
        paste0("and pass ", reference, "[common, ] and ", arg, "[common, ].")
      )
    )
  }
}

# A spreadsheet's last row of totals would pass for one extreme sample.
check_summary_rows <- function(table) {
  last <- utils::tail(table$ids, 2L)
  found <- last[grepl("^((grand )?totals?|sum|mean|average):?$", tolower(last))]
  if (length(found) > 0L) {
    abort(
      paste0(
        code(table$arg), " ends with a row named ", quoted(found[1L]),
        ", which looks like a summary, not a sample."
      ),
      "Remove that row, or rename it if it is a sample."
    )
  }
}

align_tables <- function(tables) {
  tables <- drop_empty_rows(tables)
  check_orientation(tables$x, tables$y)
  lapply(tables, check_summary_rows)
  reference <- tables$x
  for (name in names(tables)[-1L]) {
    tables[[name]] <- align_rows(tables[[name]], reference)
    if (is.null(reference$ids) && !is.null(tables[[name]]$ids)) {
      reference <- tables[[name]]
    }
  }
  tables$x["ids"] <- list(reference$ids)
  tables
}
