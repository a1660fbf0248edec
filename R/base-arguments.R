# Checks of the arguments that are not data.

shown_value <- function(value) {
  if (is.atomic(value) && length(value) %in% 1:5 && !is.object(value)) {
    return(deparse1(as.vector(value), control = NULL))
  }
  if (is.null(value)) {
    return("NULL")
  }
  kind <- if (is.object(value)) class(value)[1L] else mode(value)
  paste("a", kind, "object of length", length(value))
}

reject <- function(arg, wanted, value, remedy = NULL) {
  abort(paste0(code(arg), " must be ", wanted, ", not ", shown_value(value), "."), remedy)
}

is_number <- function(value, several = FALSE) {
  is.numeric(value) && length(value) >= 1L &&
    (several || length(value) == 1L) && all(is.finite(value))
}

check_count <- function(value, arg, least = 1L, several = FALSE) {
  whole <- is_number(value, several) && all(value == round(value))
  if (!whole || any(value < least | value > .Machine$integer.max)) {
    kind <- if (several) "whole numbers" else "one whole number"
    reject(arg, paste(kind, "from", least, "up"), value)
  }
  as.integer(value)
}

check_nonnegative <- function(value, arg, several = FALSE) {
  if (!is_number(value, several) || any(value < 0)) {
    kind <- if (several) "numbers" else "one number"
    reject(arg, paste(kind, "from 0 up"), value)
  }
  as.double(value)
}

check_probability <- function(value, arg) {
  if (!is_number(value) || value <= 0 || value >= 1) {
    reject(arg, "one number above 0 and below 1", value)
  }
  as.double(value)
}

check_flag <- function(value, arg) {
  if (!isTRUE(value) && !isFALSE(value)) reject(arg, "TRUE or FALSE", value)
  isTRUE(value)
}

# Like match.arg(): a vector of all choices means the first, unless `several`.
check_choice <- function(value, arg, choices, several = FALSE) {
  if (!several && identical(value, choices)) {
    return(choices[1L])
  }
  found <- if (is.character(value)) pmatch(value, choices, duplicates.ok = TRUE)
  if (length(found) == 0L || anyNA(found) || (!several && length(found) > 1L)) {
    kind <- if (several) "among" else "one of"
    reject(arg, paste(kind, toString(quoted(choices))), value)
  }
  unique(choices[found])
}

# Refuses whatever reached `...`, other than the names in `passed_on`.
check_dots <- function(..., passed_on = character()) {
  given <- ...names() %||% character(...length())
  unknown <- setdiff(given, passed_on)
  if (length(unknown) == 0L) {
    return(invisible())
  }
  known <- setdiff(c(names(formals(sys.function(sys.parent()))), passed_on), "...")
  all_known <- paste0("The arguments are ", listing(known, Inf, code), ".")
  if (is.na(unknown[1L]) || !nzchar(unknown[1L])) {
    abort("An argument has no name, and there are too many to match it by position.", all_known)
  }
  distance <- utils::adist(unknown[1L], known, ignore.case = TRUE)
  abort(
    paste0("There is no argument ", code(unknown[1L]), "."),
    if (unknown[1L] == "newdata" && "x" %in% known) {
      "Pass the new samples of either table as `x` or `y`, and their sample sheet as `data`."
    } else if (min(distance) <= 3L) {
      paste0("Did you mean ", code(known[which.min(distance)]), "?")
    } else {
      all_known
    }
  )
}

# How the call named its tables.
name_data <- function(x, y) {
  name <- function(expression, fallback) {
    if (is.language(expression)) deparse(expression, 60L, nlines = 1L) else fallback
  }
  paste(name(x, "x"), "and", name(y, "y"))
}
