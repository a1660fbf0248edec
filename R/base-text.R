# The pieces of sentences.

# Longer text is no name that anyone reads, and would crowd out the rest of a message.
longest_name <- 200L

abridge <- function(text) {
  text <- as.character(text)
  long <- which(nchar(text, "bytes") > longest_name)
  start <- sprintf("(?s)^(.{%d}).+", longest_name)
  replace(text, long, sub(start, "\\1...", as_text(text[long]), perl = TRUE))
}

# Control characters as their codes, such as <0a>. Other text stays as it is.
show_controls <- function(text) {
  for (k in grep("[\001-\037\177]", text, useBytes = TRUE)) {
    points <- utf8ToInt(as_text(text[k]))
    shown <- ifelse(points %in% c(1:31, 127L), sprintf("<%02x>", points), intToUtf8(points, TRUE))
    text[k] <- paste(shown, collapse = "")
  }
  text
}

code <- function(name) paste0("`", show_controls(abridge(name)), "`")

# Names as they are written in code.
as_symbols <- function(names) ifelse(names == make.names(names), names, code(names))

quoted <- function(text) encodeString(abridge(text), quote = "\"")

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
  format(number, big.mark = if (getOption("OutDec") == ",") " " else ",", scientific = FALSE)
}

counted <- function(count, noun) {
  paste0(big(count), " ", noun, if (count != 1) "s")
}

fixed <- function(number, digits) formatC(number, digits, format = "f")

percent <- function(share) paste0(format(100 * share, digits = 2L), "%")

shape <- function(dims) paste(dims[1L], "x", dims[2L])

# "constant (3), empty (1)"
tally_reasons <- function(reasons) {
  # Saved results keep the released name of this reason.
  reasons[reasons == "too many gaps"] <- "too many missing values"
  counts <- sort(table(reasons), decreasing = TRUE)
  toString(paste0(names(counts), " (", vapply(counts, big, ""), ")"))
}

# Trimmed text that is safe for regular expressions, whatever its encoding.
as_text <- function(values) {
  text <- enc2utf8(as.character(values))
  broken <- !validUTF8(text)
  text[broken] <- iconv(text[broken], "UTF-8", "UTF-8", sub = "byte")
  trimws(text, whitespace = "[\\h\\v\ufeff]")
}
