# Values beyond a detection limit, which laboratories write as "<LOD", "<0.05" or "BDL".
# They are read as -Inf or Inf, so that nothing can take them for measurements
# before rank_censored() has made room for them.

below_limit <- paste0(
  "^([<\u2264][^>]+|b(dl|l[dq]|lo[dq]|ql)|below (the )?(lo[dq]|limit|detect|quant).*|",
  "not detected|undetect(ed|able))$"
)
above_limit <- "^([>\u2265].+|alq|above (the )?(u?loq|limit|quant).*)$"

# The number in each cell of text, or NA.
as_numbers <- function(text) {
  numbers <- suppressWarnings(as.numeric(text))
  words <- which(is.na(numbers))
  numbers[words[grepl(below_limit, tolower(text[words]))]] <- -Inf
  numbers[words[grepl(above_limit, tolower(text[words]))]] <- Inf
  numbers
}

# The marks for detection limits in a column that has only those and numbers.
# Without any number, "<65" and ">=65" are the names of groups.
limit_marks <- function(column) {
  if (!is_text(column) || is.ordered(column)) {
    return(NULL)
  }
  text <- setdiff(as_text(column), c(NA, ""))
  numbers <- as_numbers(text)
  marks <- text[is.infinite(numbers) & is.na(suppressWarnings(as.numeric(text)))]
  groups <- length(marks) == length(text) && sum(grepl("[0-9]", marks)) > 1L
  if (length(marks) > 0L && !anyNA(numbers) && !groups) marks
}

# Reads the `columns` of a table that have such marks, and lists these as `censored`.
read_censored <- function(table, factor_names) {
  marks <- lapply(table$columns, limit_marks)
  marks[column_labels(table) %in% factor_names] <- list(NULL)
  found <- lengths(marks) > 0L
  table$columns[found] <- lapply(table$columns[found], \(column) as_numbers(as_text(column)))
  table$censored <- unique(unlist(marks))
  table
}

describe_censored <- function(table) {
  paste0(
    code(table$arg), " has ", counted(sum(is.infinite(table$values)), "value"),
    " beyond a detection limit, written as ", listing(table$censored), "."
  )
}

limit_remedy <- "replace each of them by a number, such as half the lower limit."

# Ranks need only the order, so any number beyond a column's others will do. Zero
# keeps concentrations from turning negative.
rank_censored <- function(table, transform) {
  columns <- if (!is.null(table$censored)) which(colSums(is.infinite(table$values)) > 0)
  if (length(columns) == 0L) {
    return(table)
  }
  if (transform != "rank") {
    abort(
      describe_censored(table),
      paste("Set `transform = \"rank\"`, which needs only their order, or", limit_remedy)
    )
  }
  inform(
    describe_censored(table), " Those below a limit are ranked lowest in their column, as ties",
    if (any(table$values == Inf, na.rm = TRUE)) ", and those above one are ranked highest", "."
  )
  for (j in columns) {
    values <- table$values[, j]
    ends <- range(values[is.finite(values)], 1)
    lowest <- if (ends[1L] > 0) 0 else 2 * ends[1L] - 1
    table$values[, j] <- pmin(pmax(values, lowest), 2 * ends[2L])
  }
  table
}
