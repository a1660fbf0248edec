# Messages are plain text, never templates, so users' names appear as typed.

abort <- function(cause, remedy = NULL, class = NULL) {
  stop(errorCondition(paste(c(cause, remedy), collapse = "\n"), class = c(class, "sccatest_error")))
}

# The class of the error for a table that has no numbers at all.
no_numbers <- "sccatest_no_numbers"

warn <- function(cause, remedy = NULL, class = NULL) {
  text <- paste(c(cause, remedy), collapse = "\n")
  warning(warningCondition(text, class = c(class, "sccatest_warning")))
}

inform <- function(...) {
  condition <- simpleMessage(paste0(..., "\n"))
  class(condition) <- c("sccatest_message", class(condition))
  message(condition)
}

`%||%` <- function(value, fallback) if (is.null(value)) fallback else value
