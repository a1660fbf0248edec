# Which of the matched samples can be analysed. `matched` is as from match_samples().

# Any `numbers` of the samples go along.
keep_samples <- function(matched, rows) {
  matched$numbers <- matched$numbers[rows]
  matched$tables <- lapply(matched$tables, keep_rows, rows)
  if (!isTRUE(matched$partial)) matched$tables <- lapply(matched$tables, drop_empty_columns)
  matched$annotations <- keep_annotations(matched$annotations, rows)
  matched
}

# Formulas are evaluated anew, on the samples that are kept.
keep_annotations <- function(annotations, rows) {
  if (all(rows)) {
    return(annotations)
  }
  lapply(annotations, function(table) {
    table <- keep_rows(table, rows)
    source <- table$source
    if (is.null(source)) {
      return(table)
    }
    source$variables <- lapply(source$variables, take_rows, rows)
    # Its warnings were given the first time.
    suppressWarnings(formula_table(source, table$arg, table$ids, nrow(table$values)))
  })
}

# A correlation needs this many rows.
fewest_rows <- 3L

# `missing` says what becomes of a missing value: "refuse" it, "omit" its sample, or
# "fill" it. Nothing can fill a whole row, a covariate or a subject. Tables that are `partial`
# may lack whole rows.
keep_usable_samples <- function(matched, missing) {
  everything <- c(matched$tables, matched$annotations)
  incomplete <- Filter(function(table) anyNA(table$values), everything)
  lacking <- Filter(any, lapply(incomplete, function(table) {
    if (missing != "fill" || !is_measured(table)) {
      return(!stats::complete.cases(table$values))
    }
    empty_rows(table) & !isTRUE(matched$partial)
  }))
  if (length(lacking) == 0L) {
    return(matched)
  }
  unusable <- Reduce(`|`, lacking)
  if (missing == "refuse") reject_missing(incomplete[[1L]], unusable)
  args <- vapply(incomplete[names(lacking)], `[[`, "", "arg")
  reasons <- toString(paste(vapply(lacking, sum, 0L), "with missing values in", code(args)))
  if (sum(!unusable) < fewest_rows) {
    abort(
      paste0(
        "A correlation needs at least ", fewest_rows, " complete rows, and leaving out the rest ",
        "keeps ", sum(!unusable), " of ", length(unusable), " (", reasons, ")."
      ),
      c(
        "Leave out the columns or covariates that have many missing values.",
        if (missing == "omit") "Or use scca(), which fills missing values in `x` and `y`."
      )
    )
  }
  left <- name_samples(everything[[1L]], unusable)
  inform(
    "Left out ", sum(unusable), " of ", length(unusable), " samples (", reasons, "): ", left, "."
  )
  # A term such as cut() can have new missing values on the samples that are left.
  keep_usable_samples(keep_samples(matched, !unusable), missing)
}

name_samples <- function(table, chosen) {
  ids <- table$ids[chosen]
  if (is.null(ids)) paste("row", listing(which(chosen), 3L, identity)) else listing(ids)
}

reject_missing <- function(table, incomplete) {
  missing <- is.na(table$values)
  abort(
    paste0(
      code(table$arg), " has ", counted(sum(missing), "missing value"),
      ", the first at ", first_place(table, missing), "."
    ),
    c(
      paste0(
        "`na.action = na.omit` would keep ", sum(!incomplete), " of ", length(incomplete), " rows."
      ),
      "scca() fills missing values in `x` and `y`, and keeps their samples."
    )
  )
}

# A subject with one sample has no change within it.
keep_comparable_samples <- function(matched) {
  given <- matched$annotations$subjects
  subjects <- if (identical(given$compare, "within")) given$values$label
  repeated <- subjects %in% subjects[duplicated(subjects)]
  if (all(repeated)) {
    return(matched)
  }
  if (!any(repeated)) {
    abort(
      "Each subject has one sample, so `compare = \"within\"` has nothing to compare.",
      if (is.null(given$hidden)) {
        "Check `subjects`, or set `compare = \"all\"`."
      } else {
        paste("Move", quoted(given$hidden), "from `covariates` to `subjects`.")
      }
    )
  }
  inform(
    "Left out ", counted(sum(!repeated), "subject"),
    " with one sample, which cannot show a change within."
  )
  keep_samples(matched, repeated)
}
