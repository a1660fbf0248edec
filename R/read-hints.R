# Why a column is not numbers, and how to read the file so that it is.

# Says what kept a column of numbers from being read as such, if it is one.
text_hint <- function(column, digits_are_names = FALSE) {
  text <- as_text(column[!is.na(column)])
  is_plain <- !is.na(suppressWarnings(as.numeric(text)))
  has_comma <- grepl("^[-+]?[0-9. ]*[0-9],[0-9,.]+([eE][-+]?[0-9]+)?$", text)
  has_symbol <- grepl("^[^[:alnum:]]{0,2}[0-9][0-9.,'\\h]*[-)%\\p{Sc}]?$", text, perl = TRUE)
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

# A factor of at most so many levels is meant as one, whatever they look like.
few_levels <- 10L

# `stringsAsFactors = TRUE` makes a factor of numbers with a stray mark in them.
is_category <- function(column) {
  is.factor(column) && (is.ordered(column) || nlevels(column) <= few_levels ||
    is.null(text_hint(column, digits_are_names = TRUE)))
}

category_hint <- paste(
  "scca() takes categories, once they are factors.",
  "For other functions, code them with model.matrix(), or pass them as `covariates`."
)

text_object_hint <- function(object) {
  if (is_category(object)) {
    category_hint
  } else if (length(object) == 1L) {
    "If it names a file, read that first, as with read.csv(file, row.names = 1)."
  } else if (is.matrix(object)) {
    c(
      text_hint(object),
      "If as.matrix() or t() made it from a data frame, first make its text column the row names."
    )
  } else {
    text_hint(object) %||% category_hint
  }
}

# Why the text `columns` of a data frame are not numbers.
column_hint <- function(columns, arg, frame) {
  text <- Filter(is_text, utils::head(columns, 5L))
  if (length(text) == 0L) {
    return("Remove such columns, or convert them with as.numeric().")
  }
  # A factor of a few codes is meant as one.
  is_coded <- function(column) is_category(column) && is.null(text_hint(column, TRUE))
  separator_hint(text, frame) %||% header_hint(frame, arg) %||% long_hint(as.list(frame), arg) %||%
    unlist(lapply(Filter(Negate(is_coded), text), text_hint))[1L] %||%
    c(category_hint, "One text column may hold the sample names, if each row has a different one.")
}

reject_columns <- function(columns, arg, frame) {
  kinds <- unique(vapply(columns, function(column) class(column)[1L], ""))
  abort(
    paste0(
      code(arg), " has ", counted(length(columns), "column"), " of ",
      listing(kinds, quote = identity), " values, not numbers: ",
      listing(names(columns), 5L), "."
    ),
    column_hint(columns, arg, frame)
  )
}
