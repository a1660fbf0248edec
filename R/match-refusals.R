# Names that cannot be matched. A `link` is as in match-links.R.

# A sample sheet may have `spare` rows, and one row may serve several samples.
check_one_to_one <- function(link, spare) {
  own <- link$own
  wanted <- link$wanted
  complete <- all(wanted %in% own) && (spare || all(own %in% wanted))
  if (link$likeness == "affix" || (link$likeness == "spelling" && !complete)) {
    abort(
      c(describe_likeness(link), "They cannot all be matched for certain."),
      "Give each sample the same name in both tables, as with sub() or substr() on the row names."
    )
  }
  again <- which(duplicated(wanted))
  if (spare) again <- again[has_further_rows(wanted[again], setdiff(own, wanted))]
  repeated <- c(
    link$keys[[1L]]$ids[again],
    link$keys[[2L]]$ids[duplicated(own) & (!spare | own %in% wanted)]
  )
  if (length(repeated) > 0L) {
    abort(
      paste0(
        "The rows of ", both_tables(link), " cannot be matched by name, because ",
        listing(unique(repeated)), if (length(unique(repeated)) == 1L) " occurs" else " occur",
        " more than once."
      ),
      paste(
        "Give each row a name of its own, the same in both tables.",
        "Or put the rows in the same order, and remove the names of one table."
      )
    )
  }
  if (!complete) reject_overlap(link)
}

# A sheet with the rows s1 and s1.1, or s1 and s1_b, has a row for each visit of s1.
# Its first must not serve them all.
has_further_rows <- function(names, spare_names) {
  spare <- plain_spelling(spare_names)
  starts <- sprintf("%s ", plain_spelling(names))
  vapply(starts, function(start) any(startsWith(spare, start)), NA, USE.NAMES = FALSE)
}

reject_overlap <- function(link) {
  args <- link$args
  only_in <- function(names, arg) {
    if (length(names) > 0L) {
      paste0("Only ", code(arg), " has ", listing(names), ".")
    }
  }
  extra <- setdiff(link$own, link$wanted)
  abort(
    c(
      paste0(
        code(args[1L]), " has ", counted(length(link$wanted), "sample"), " and ",
        code(args[2L]), " has ", length(link$own), ", with ", link$common, " in common."
      ),
      only_in(setdiff(link$wanted, link$own), args[1L]), only_in(extra, args[2L])
    ),
    if (link$weak > 0L) {
      c("These names may be row numbers from sorting or filtering.", row_number_remedy(link))
    } else {
      c(
        if (anyNA(iconv(extra, "UTF-8", "ASCII"))) {
          "Accented names that look the same may differ in encoding. Check each `fileEncoding`."
        },
        "To keep the samples that both have, make their names the row names, then run",
        paste0("  common <- intersect(rownames(", args[1L], "), rownames(", args[2L], "))"),
        paste0("and pass ", paste0(union(c("x", "y"), args), "[common, ]", collapse = " and "), ".")
      )
    }
  )
}
