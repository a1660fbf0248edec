# Messages are plain text, never templates, so users' names appear as typed.

signal_text <- function(lines) paste(lines, collapse = "\n")

abort <- function(cause, remedy = NULL) {
  stop(errorCondition(signal_text(c(cause, remedy)), class = "sccatest_error"))
}

warn <- function(cause, remedy = NULL, class = NULL) {
  warning(warningCondition(
    signal_text(c(cause, remedy)),
    class = c(class, "sccatest_warning")
  ))
}

inform <- function(...) {
  condition <- simpleMessage(paste0(..., "\n"))
  class(condition) <- c("sccatest_message", class(condition))
  message(condition)
}

# A warning about a guess, whose cause the printout repeats.
doubt <- function(cause, remedy) {
  note(cause)
  warn(cause, remedy)
}

note <- function(text) {
  signalCondition(structure(list(message = text), class = c("sccatest_note", "condition")))
}

# The list that `work` gives, with the `notes` that were made on the way.
with_notes <- function(work) {
  notes <- character()
  result <- withCallingHandlers(work, sccatest_note = function(note) {
    notes <<- union(notes, conditionMessage(note))
  })
  result$notes <- notes
  result
}

code <- function(name) paste0("`", name, "`")

# Names as they are written in code.
as_symbols <- function(names) ifelse(names == make.names(names), names, code(names))

quoted <- function(text) encodeString(as.character(text), quote = "\"")

# "a", "b", "c" and 4 more
listing <- function(items, most = 3L, quote = quoted) {
  shown <- quote(utils::head(items, most))
  if (length(items) > most) {
    shown <- c(shown, paste(length(items) - most, "more"))
  }
  last <- length(shown)
  if (last < 2L) {
    return(shown)
  }
  paste(toString(shown[-last]), "and", shown[last])
}

big <- function(number) {
  if (number >= 1e9) {
    return(format(number, digits = 2L))
  }
  format(number, big.mark = ",", scientific = FALSE)
}

counted <- function(count, noun) {
  paste0(big(count), " ", noun, if (count != 1) "s")
}

`%||%` <- function(value, fallback) if (is.null(value)) fallback else value
