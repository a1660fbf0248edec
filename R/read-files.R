# Data frames that show how their file should have been read.

# The frame, once it is known to be split into its columns and to hold only data.
checked_frame <- function(frame, arg) {
  hint <- separator_hint(frame)
  if (!is.null(hint)) abort(paste(code(arg), "was not split into its columns."), hint)
  frame <- apply_column_types(frame, arg)
  check_text_rows(frame, arg)
  frame
}

# A file that was split at the wrong mark has one column, or only row names. Split at
# its decimal commas it has more, and starts with cells such as "s1;1".
separator_hint <- function(frame) {
  narrow <- ncol(frame) <= 1L
  starts <- c(Filter(is_text, utils::head(as.list(frame), 1L)), list(row_names(frame)))
  separated <- function(mark) {
    pattern <- paste0(mark, if (!narrow) "-?[0-9]")
    any(vapply(starts, \(cells) isTRUE(mean(grepl(pattern, as_text(cells))) > 0.5), NA))
  }
  advice <- if (separated(";")) {
    "semicolons. Read it with read.csv2() if it has decimal commas, or else with `sep = \";\"`."
  } else if (separated("\t")) {
    "tabs. Read it with read.delim()."
  } else if (narrow && separated(if (ncol(frame) == 0L) "," else ",.*,")) {
    "commas. Read it with read.csv()."
  } else if (narrow && separated("[| ][-+.0-9]+[| ]+[-+.0-9]+$")) {
    "spaces or bars. Read it with `sep = \"\"` or `sep = \"|\"`."
  }
  if (!is.null(advice)) paste("The file seems to be separated by", advice)
}

# QIIME 2 writes the columns' types in a row below the header, which makes text of all.
apply_column_types <- function(frame, arg) {
  first <- if (ncol(frame) > 0L && is_text(frame[[1L]])) as_text(utils::head(frame[[1L]]))
  row <- c(which(first == "#q2:types"), which(row_names(frame) == "#q2:types"))[1L]
  if (is.na(row)) {
    return(frame)
  }
  inform("The row \"#q2:types\" of ", code(arg), " is read as the types of its columns.")
  columns <- lapply(frame, function(column) {
    text <- as_text(column[-row])
    switch(tolower(as_text(column[row])),
      "#q2:types" = text,
      categorical = factor(text, exclude = c(NA, "")),
      utils::type.convert(text, as.is = TRUE)
    )
  })
  `rownames<-`(list2DF(columns), row_names(frame)[-row])
}

# So many columns show which rows are no data.
compared_columns <- 20L

# Text above the first row of numbers or below the last makes text of every column.
# Among covariates it could pass for groups.
check_text_rows <- function(frame, arg) {
  columns <- clean_columns(as.list(frame)[evenly(ncol(frame), compared_columns)])
  if (length(columns) == 0L) {
    return(invisible())
  }
  labels <- tolower(c(row_names(frame)[1L], as_text(frame[[1L]][1L])))
  titled <- any(names(frame) %in% c("X.1", "...2"))
  marked <- titled || any(grepl("^(units?|-)?$", labels))
  check_header_rows(columns, titled, marked, arg)
  text <- lapply(Filter(\(column) is_text(column) && !is_small_factor(column), columns), as_text)
  mixed <- Filter(function(cells) {
    isTRUE(mean(!is.na(as_numbers(cells[!cells %in% c(NA, "")]))) >= 0.5)
  }, text)
  cells <- matrix(as.character(unlist(mixed)), nrow(frame))
  numbers <- array(like_numbers(cells), dim(cells))
  words <- !numbers & !cells %in% c(NA, "")
  data <- which(rowSums(numbers) > rowSums(words))
  if (length(data) == 0L) {
    return(invisible())
  }
  # A few such cells, or one word all along the last row, more likely mark missing values.
  across <- which(rowSums(words) >= (if (marked) 1L else 2L) * max(1L, length(columns) / 4))
  below <- across[across > max(data)]
  varied <- length(unique(cells[below, ][words[below, ]])) > 1L
  rows <- c(seq_len(max(0L, across[across < min(data)])), if (varied) below)
  if (length(rows) > 0L) reject_text_rows(rows, cells[rows, ][words[rows, ]][1L], arg)
}

# So many rows at the top may be a title or a header.
most_header_rows <- 3L

# A sample sheet has few columns of numbers, or none. Its leading rows are no samples if they hold
# no number and none of the groups of the other rows, but words where those should be.
check_header_rows <- function(columns, titled, marked, arg) {
  columns <- Filter(function(column) is.atomic(column) && is.null(dim(column)), columns)
  top <- seq_len(most_header_rows)
  text <- lapply(Filter(is_text, columns), as_text)
  below <- lapply(text, function(cells) stats::na.omit(cells[-top]))
  numeric <- vapply(below, function(cells) isTRUE(mean(!is.na(as_numbers(cells))) >= 0.5), NA)
  groups <- !numeric & lengths(lapply(below, unique)) <= pmin(few_levels, lengths(below) / 3)
  in_rows <- function(some, holds, ...) Reduce(`+`, Map(holds, some, ...), numeric(length(top)))
  filled <- function(cells) !is.na(cells[top])
  usual <- in_rows(Filter(Negate(is_text), columns), filled) +
    in_rows(text[numeric], function(cells) like_numbers(cells[top])) +
    in_rows(text[groups], function(cells, rest) cells[top] %in% rest, below[groups])
  words <- in_rows(text[numeric], filled)
  odd <- words + in_rows(text[groups], filled)
  header <- which(cumsum(usual) == 0 & odd >= 2 - marked & (words > 0 | titled))
  if (length(header) > 0L) {
    example <- stats::na.omit(vapply(text[numeric | groups], `[`, "", max(header)))[1L]
    reject_text_rows(seq_len(max(header)), example, arg)
  }
}

reject_text_rows <- function(rows, example, arg) {
  header <- sum(rows == seq_along(rows))
  abort(
    paste0(
      code(arg), " has text such as ", quoted(example), " across ",
      if (length(rows) == 1L) "row " else "rows ", listing(rows, quote = identity),
      ", where the other rows have numbers."
    ),
    c(
      if (header > 0L) {
        paste0(
          "If row ", header, " names the variables, the file has a title row or a header of ",
          "several rows. Read it with `skip = ", header, "`."
        )
      },
      paste0(
        "If the text describes the columns, as units or a taxonomy do, pass type.convert(", arg,
        "[-c(", toString(rows), "), ], as.is = TRUE)."
      )
    )
  )
}
