# Why a column is not numbers, and how to read the file so that it is.

# Says what kept a column of numbers from being read as such, if it is one.
text_hint <- function(column, digits_are_names = FALSE) {
  text <- as_text(column[!is.na(column)])
  is_plain <- !is.na(suppressWarnings(as.numeric(text)))
  has_comma <- grepl("^[-+]?[0-9. ]*[0-9],[0-9,.]+([eE][-+]?[0-9]+)?$", text)
  has_symbol <- grepl("^[^[:alnum:]]{0,2}[0-9][0-9.,'\\h]*[%\\p{Sc}]?$", text, perl = TRUE)
  if (length(text) == 0L || mean(is_plain | has_comma | has_symbol) < 0.5) {
    return(NULL)
  }
  if (any(has_comma)) {
    return(paste0(
      "Values such as ", quoted(text[has_comma][1L]), " look like decimal commas: ",
      "read the file with read.csv2() or `dec = \",\"`. ",
      "If they separate thousands, remove them."
    ))
  }
  if (all(is_plain)) {
    if (digits_are_names && all(grepl("^[0-9]+$", text))) {
      return(NULL)
    }
    return("The text is numbers: convert it with type.convert(, as.is = TRUE).")
  }
  paste0(
    "Among the numbers there is text such as ", listing(unique(text[!is_plain])),
    ". If it marks missing values, pass it as `na.strings` when reading the ",
    "file; otherwise correct those cells."
  )
}

semicolon_hint <- paste(
  "The file seems to be separated by semicolons: read it with read.csv2()",
  "if it has decimal commas, or else with `sep = \";\"`."
)

separator_hint <- function(text, frame) {
  row_names <- if (.row_names_info(frame) > 0L) rownames(frame)
  separated <- function(mark) {
    any(vapply(c(text, list(row_names)), function(cells) {
      isTRUE(mean(grepl(mark, as_text(cells), fixed = TRUE)) > 0.5)
    }, logical(1L)))
  }
  if (separated(";")) {
    semicolon_hint
  } else if (separated("\t")) {
    "The file seems to be separated by tabs: read it with read.delim()."
  }
}

# Says what is wrong with the layout of the file, if its text shows that.
layout_hint <- function(columns, frame) {
  text <- lapply(Filter(is_text, utils::head(columns, 5L)), as_text)
  if (length(text) > 0L) separator_hint(text, frame) %||% header_hint(text, columns, frame)
}

header_hint <- function(text, columns, frame) {
  # A header among the data leaves one early cell that is no number.
  cells <- text[[length(text)]]
  words <- which(!is.na(cells) & is.na(suppressWarnings(as.numeric(cells))))
  if (length(columns) >= max(2L, ncol(frame) - 1L) &&
    length(words) %in% 1:2 && max(words) <= 5L) {
    paste0(
      "Row ", max(words), " holds text across the table, as when a title row ",
      "stands above the header. Read the file with `skip = ", max(words),
      "`, or remove the rows that are not data."
    )
  }
}

reject_columns <- function(columns, arg, frame) {
  kinds <- unique(vapply(columns, function(column) class(column)[1L], ""))
  hints <- unlist(lapply(Filter(is_text, utils::head(columns, 5L)), text_hint))
  abort(
    paste0(
      code(arg), " has ", counted(length(columns), "column"), " of ",
      listing(kinds, quote = identity), " values, not numbers: ",
      listing(names(columns), 5L), "."
    ),
    layout_hint(columns, frame) %||% hints[1L] %||% paste(
      "Remove such columns, or pass them as `covariates`. One text column may",
      "hold the sample names, if each row has a different one."
    )
  )
}
