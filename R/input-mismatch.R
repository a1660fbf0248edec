# What is said about the matching of rows. A `link` is as from best_link().

both_tables <- function(link) paste(code(link$args), collapse = " and ")

first_names <- function(link) {
  paste(quoted(vapply(link$keys, function(key) key$ids[1L], "")), collapse = " against ")
}

describe_likeness <- function(link) {
  ids <- lapply(link$keys, `[[`, "ids")
  rows <- match(link$wanted, link$own)
  example <- which(ids[[1L]] != ids[[2L]][rows])[1L]
  paste0(
    "Sample names of ", both_tables(link), " differ ",
    if (link$likeness == "spelling") "in spelling" else "by a prefix, a suffix or a mark",
    ", as ", quoted(ids[[1L]][example]), " and ", quoted(ids[[2L]][rows[example]]), " do."
  )
}

mention_position <- function(link) {
  if (is_shifted(link)) {
    text <- paste0(
      "The rows of ", both_tables(link), " are numbered from different starts (", first_names(link),
      "), and are paired by position."
    )
    note(text)
    return(inform(text, " If the numbers are IDs, pass them as a column `id` of each table."))
  }
  unnamed <- any(vapply(link$keys, is_automatic, NA))
  if (!unnamed || (link$shared > 0L && !identical(link$own, link$wanted))) {
    doubt(
      paste0(
        both_tables(link), " have different sample names (", first_names(link),
        "), so their rows are paired by position."
      ),
      "Check that the order is the same, and give both the same names, or none."
    )
  }
}

mention_matching <- function(link) {
  matched <- paste("Matched the rows of", code(link$args[2L]), "to those of", code(link$args[1L]))
  if (link$weak > 0L) {
    return(doubt(
      paste(matched, "by numbers that may be left over from sorting or filtering."),
      row_number_remedy(link)
    ))
  }
  column <- link$keys[[2L]]$column
  inform(
    matched, " by sample name", if (!is.null(column)) paste0(" (column ", quoted(column), ")"), ".",
    if (link$likeness != "exact") paste("", describe_likeness(link))
  )
}

row_number_remedy <- function(link) {
  weak <- which(vapply(link$keys, `[[`, NA, "weak"))
  arg <- link$args[max(weak)]
  column <- link$keys[[max(weak)]]$column
  if (!is.null(column)) {
    return(paste0(
      "If the rows are already in the same order, remove column ", quoted(column),
      " of ", code(arg), ". If it holds IDs, name it `id`, in each table."
    ))
  }
  vouched <- sprintf("data.frame(id = rownames(%1$s), %1$s)", link$args[weak])
  c(
    paste0("If the rows are already in the same order, set rownames(", arg, ") <- NULL."),
    paste0("If the numbers are IDs, pass ", paste(vouched, collapse = " and "), ".")
  )
}

doubt_order <- function(unnamed, moved, reference) {
  doubt(
    paste0(
      code(unnamed), " has no sample names and is taken to be in the order of ", code(reference),
      ", which is not that of ", code(moved), "."
    ),
    "Give it the sample names, as names or row names."
  )
}

# A sample sheet may have `spare` rows, and one row may serve several samples.
check_one_to_one <- function(link, spare) {
  own <- link$own
  wanted <- link$wanted
  complete <- all(wanted %in% own) && (spare || all(own %in% wanted))
  if (link$likeness == "affix" || (link$likeness == "spelling" && !complete)) {
    abort(
      c(describe_likeness(link), "They cannot all be matched for certain."),
      "Give each sample the same name in both, as with sub() or substr() on the row names."
    )
  }
  repeated <- c(
    if (!spare) link$keys[[1L]]$ids[duplicated(wanted)],
    link$keys[[2L]]$ids[duplicated(own) & (!spare | own %in% wanted)]
  )
  if (length(repeated) > 0L) {
    abort(
      paste0(
        "The rows of ", both_tables(link), " cannot be matched by name, because ",
        listing(unique(repeated)), " occurs more than once."
      ),
      "Make the sample names unique, or remove them to pair rows by position."
    )
  }
  if (!complete) reject_overlap(link)
}

reject_overlap <- function(link) {
  args <- link$args
  only_in <- function(names, arg) {
    if (length(names) > 0L) {
      paste0("Only in ", code(arg), " (", length(names), "): ", listing(names), ".")
    }
  }
  extra <- setdiff(link$own, link$wanted)
  abort(
    c(
      paste0(
        code(args[1L]), " has ", counted(length(link$wanted), "sample"), " and ",
        code(args[2L]), " has ", length(link$own), ", with ", link$shared, " in common."
      ),
      only_in(setdiff(link$wanted, link$own), args[1L]), only_in(extra, args[2L])
    ),
    if (link$weak > 0L) {
      c("These names may be row numbers, left by sorting or filtering.", row_number_remedy(link))
    } else {
      c(
        if (anyNA(iconv(extra, "UTF-8", "ASCII"))) {
          "Accented names that look the same may differ in encoding: check `fileEncoding`."
        },
        "To keep the common samples, make their names the row names, then use",
        paste0("  common <- intersect(rownames(", args[1L], "), rownames(", args[2L], "))"),
        paste0("and pass ", paste0(union(c("x", "y"), args), "[common, ]", collapse = " and "), ".")
      )
    }
  )
}

check_row_counts <- function(table, reference) {
  own <- dim(table$values)
  wanted <- dim(reference$values)
  if (own[1L] == wanted[1L]) {
    return(invisible())
  }
  if (!is.null(table$columns)) own[2L] <- length(table$columns)
  alike <- (own[2L] == wanted[2L] && own[2L] > 1L) || mostly_shared(table$names, reference$names)
  turned <- if (own[2L] == wanted[1L]) {
    list(table)
  } else if (own[1L] == wanted[2L]) {
    list(reference)
  } else if (alike && is_block(table)) {
    list(reference, table)
  }
  abort(
    paste0(
      code(reference$arg), " is ", shape(wanted), " and ", code(table$arg),
      " is ", shape(own), ", but both need one row for each sample."
    ),
    if (is.null(turned)) {
      "Keep the samples that both have, in the same order or with row names."
    } else {
      paste0("If samples are in columns, pass ", turn_calls(turned), ".")
    }
  )
}
