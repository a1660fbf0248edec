# Data frames that show how their file should have been read.

# A file that was split at the wrong mark has one column, or only row names. Where
# the mark was a decimal comma, read.csv() makes a row name and a number of "s1;1,5".
check_separator <- function(frame, arg) {
  hint <- if (ncol(frame) <= 1L) separator_hint(Filter(is.character, frame), frame)
  if (!is.null(hint)) abort(paste(code(arg), "was not split into its columns."), hint)
}

semicolon_hint <- paste(
  "The file seems to be separated by semicolons: read it with read.csv2()",
  "if it has decimal commas, or else with `sep = \";\"`."
)

separator_hint <- function(text, frame) {
  separated <- function(mark) {
    any(vapply(c(text, list(row_names(frame))), function(cells) {
      isTRUE(mean(grepl(mark, as_text(cells), perl = TRUE)) > 0.5)
    }, logical(1L)))
  }
  if (separated(";")) {
    semicolon_hint
  } else if (separated("\t")) {
    "The file seems to be separated by tabs: read it with read.delim()."
  } else if (separated(",.*,") || (ncol(frame) == 0L && separated(","))) {
    "The file seems to be separated by commas: read it with read.csv()."
  } else if (separated("[| ][-+.0-9]+[| ]+[-+.0-9]+$")) {
    "The file seems to be separated by spaces or bars: read it with `sep = \"\"` or `sep = \"|\"`."
  }
}

# Text is welcome among covariates, so rows that are no data could pass for groups.
check_header <- function(frame, arg) {
  hint <- header_hint(frame, arg)
  if (!is.null(hint)) abort(paste(code(arg), "starts with a row that is not data."), hint)
}

# A header or units among the data leave early cells that are no numbers.
header_hint <- function(frame, arg) {
  ends <- vapply(as.list(frame)[evenly(ncol(frame), 20L)], function(column) {
    cells <- if (is_text(column)) as_text(column)
    words <- which(!is.na(cells) & nzchar(cells) & is.na(suppressWarnings(as.numeric(cells))))
    if (length(words) %in% 1:2 && length(cells) > 2L * length(words)) max(words) else NA
  }, numeric(1L))
  row <- ends[which(ends <= 5L)]
  titled <- isTRUE(mean(grepl("^((X|V|\\.\\.\\.)[.0-9]*)?$", names(frame)[-1L])) >= 0.5)
  labels <- c(row_names(frame)[1L], if (length(ends) > 0L) as_text(frame[[1L]][1L]))
  # One such cell alone is more likely a mark for a missing value.
  marked <- any(grepl("^(units?|-)?$", tolower(labels)), names(frame) == "X.1")
  if (length(row) < (if (marked) 1L else 2L) * max(1L, length(ends) / 4)) {
    return(NULL)
  }
  row <- max(row)
  if (titled) {
    return(paste0(
      "Row ", row, " holds text across the table, as when a title row stands above the header. ",
      "Read the file with `skip = ", row, "`, or remove the rows that are not data."
    ))
  }
  paste0(
    "Row ", row, " holds text across the table, as when units stand below the header. ",
    "Pass type.convert(", arg, "[-(1:", row, "), ], as.is = TRUE)."
  )
}

# In long format two columns repeat, and together they name the value in a third.
long_hint <- function(columns, arg) {
  numbers <- which(vapply(columns, is.numeric, NA))
  if (!length(columns) %in% 3:6 || length(numbers) == 0L) {
    return(NULL)
  }
  value <- numbers[which.max(lengths(lapply(columns[numbers], unique)))]
  for (pair in utils::combn(seq_along(columns)[-value], 2L, simplify = FALSE)) {
    counts <- lengths(lapply(columns[pair], unique))
    rows <- length(columns[[1L]])
    repeats <- all(counts <= rows / 2, prod(counts) <= 2 * rows)
    if (repeats && !anyDuplicated(combination_numbers(columns[pair]))) {
      names <- as_symbols(names(columns)[c(value, pair)])
      return(paste0(
        "It seems to be in long format. With the samples first, pass with(", arg, ", tapply(",
        names[1L], ", list(", names[2L], ", ", names[3L], "), mean))."
      ))
    }
  }
}

# scca() takes factors, so a long table could pass. A small design is no such table.
check_not_long <- function(columns, arg) {
  suspect <- length(columns) == 3L && max(vapply(columns, nlevels, 0L)) > 10L
  hint <- if (suspect) long_hint(columns, arg)
  if (!is.null(hint)) abort(paste(code(arg), "has a row for each value, not each sample."), hint)
}
