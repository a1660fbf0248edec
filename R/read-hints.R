# Why a column is not numbers, and how to read the file so that it is.

is_date <- function(text) {
  grepl("^[0-9]{1,4}([-/.])([0-9]{1,2}|[A-Za-z]{3})\\1[0-9]{1,2}([0-9]{2})?([ T].*)?$", text)
}

# Such text may also be names or codes.
is_numbers_or_dates <- function(text) all(grepl("^[0-9]+$", text)) || all(is_date(text))

# Numbers, also as accountants write them: "(0.79)", "0.79-", "12%".
like_numbers <- function(text) {
  !is.na(as_numbers(text)) |
    grepl("^[^[:alnum:]]{0,2}[0-9][0-9.,'\\h]*[-)%\\p{Sc}]?$", text, perl = TRUE)
}

# Says what kept a column of numbers from being read as such, if it is one.
text_hint <- function(column, may_be_codes = FALSE) {
  text <- as_text(column[!is.na(column)])
  numbers <- as_numbers(text)
  commas <- grepl("^[-+]?[0-9. ]*[0-9],[0-9,.]+([eE][-+]?[0-9]+)?$", text)
  marks <- limit_marks(column)
  if (!is.null(marks)) {
    example <- quoted(marks[1L])
    paste("Values such as", example, "lie beyond a detection limit. You must", limit_remedy)
  } else if (all(is.infinite(numbers)) || mean(like_numbers(text) | commas) < 0.5 ||
    (may_be_codes && is_numbers_or_dates(text))) {
    NULL
  } else if (any(commas)) {
    paste0(
      "Values such as ", quoted(text[commas][1L]), " have commas. If they are decimal commas, ",
      "read the file with read.csv2() or `dec = \",\"`. If they separate thousands, convert the ",
      "column with as.numeric(gsub(\",\", \"\", column))."
    )
  } else if (!anyNA(numbers)) {
    "The numbers are stored as text. Convert the table with type.convert(table, as.is = TRUE)."
  } else {
    paste0(
      "Among the numbers there is text such as ", listing(unique(text[is.na(numbers)])), ". ",
      "If it marks missing values, pass it as `na.strings` when you read the file. If it marks ",
      "values too low to detect, write \"<LOD\" in its place. Otherwise correct those cells."
    )
  }
}

# `stringsAsFactors = TRUE` makes a factor of numbers with a stray mark in them.
is_category <- function(column) {
  is.ordered(column) || is_small_factor(column) ||
    (is.factor(column) && is.null(text_hint(column, may_be_codes = TRUE)))
}

category_hint <- paste(
  "scca() takes categories once you convert them with factor().",
  "For the other functions, code them with model.matrix(), or pass them as `covariates`."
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
  long_hint(as.list(frame), arg) %||%
    unlist(lapply(Filter(Negate(is_coded), text), text_hint))[1L] %||%
    c(category_hint, paste(
      "Remove columns of notes or descriptions.",
      "One text column may stay, if it gives each sample a different name."
    ))
}

reject_columns <- function(columns, arg, frame, all_of_them) {
  kinds <- unique(vapply(columns, function(column) class(column)[1L], ""))
  kinds[kinds == "character"] <- "text"
  abort(
    paste0(
      code(arg), " has ", counted(length(columns), "column"), " of ",
      listing(kinds, quote = identity), " values, not numbers: ",
      listing(names(columns), 5L), "."
    ),
    column_hint(columns, arg, frame), if (all_of_them) no_numbers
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
        "The table seems to be in long format. If ", names[2L], " names the samples, pass with(",
        arg, ", tapply(", names[1L], ", list(", names[2L], ", ", names[3L], "), mean))."
      ))
    }
  }
}

# scca() takes factors, so a long table could pass. A small design is no such table.
check_not_long <- function(columns, arg) {
  suspect <- length(columns) == 3L && max(vapply(columns, nlevels, 0L)) > 10L
  hint <- if (suspect) long_hint(columns, arg)
  if (!is.null(hint)) abort(paste(code(arg), "does not have one row for each sample."), hint)
}
