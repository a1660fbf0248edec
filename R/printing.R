# The pieces of printouts.

print_title <- function(title) cat("\n\t", title, "\n\n", sep = "")

print_text <- function(text, indent = 0L, exdent = indent) {
  writeLines(strwrap(text, getOption("width"), indent = indent, exdent = exdent))
}

# Breaks lines between names only, so that each appears as typed.
print_names <- function(label, names, most = 12L) {
  shown <- encodeString(utils::head(names, most))
  if (length(names) > most) shown <- c(shown, paste("and", length(names) - most, "more"))
  commas <- rep(c(",", ""), c(length(shown) - 1L, 1L))
  cat(label, paste0(shown, commas), fill = TRUE)
}

print_selected <- function(selected) {
  print_names("selected in x:", names(selected$x))
  print_names("selected in y:", names(selected$y))
}

print_data <- function(name, data) {
  print_text(exdent = 2L, paste0(
    "data: ", name, " (", counted(data$samples, "sample"), "; ",
    big(data$widths[["x"]]), " and ", counted(data$widths[["y"]], "variable"), ")"
  ))
  if (data$transform == "rank") cat("transform: normal scores of ranks\n")
  count <- length(data$covariates)
  if (count == 0L) {
    return(invisible())
  }
  # Labels made up for a vector or a bare matrix would say nothing.
  unnamed <- identical(data$covariates, paste0("covariates", seq_len(count)))
  print_names("adjusted for:", if (unnamed) counted(count, "covariate") else data$covariates, 6L)
}

print_frame <- function(frame, digits) {
  text <- vapply(frame, is.character, logical(1L))
  frame[text] <- lapply(frame[text], function(column) ifelse(is.na(column), "", column))
  print.data.frame(frame, digits = digits, row.names = FALSE)
}

fixed <- function(number, digits) formatC(number, digits, format = "f")

# "p-value = 0.03" or "p-value < 2e-16"
p_value_text <- function(p, digits) {
  text <- format.pval(p, digits = digits)
  paste("p-value", if (startsWith(text, "<")) sub("< ?", "< ", text) else paste("=", text))
}

target_label <- function(target) {
  c(root_pillai = "root-Pillai trace", pillai = "Pillai trace")[[target]]
}
