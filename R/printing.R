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
  print_reading(data)
}

# How the data were read. Results of older formats have only the covariates' names.
print_reading <- function(data) {
  assays <- data$assays
  if (length(assays) > 0L) print_names("assay:", paste(assays, "for", names(assays)))
  labels <- names(data$effects) %||% data$covariates
  # Labels made up for a vector or a bare matrix would say nothing.
  if (identical(labels, paste0("covariates", seq_along(labels)))) {
    kinds <- if (!is.null(data$effects)) paste0(" (", listing(data$effects, 6L, identity), ")")
    print_names("adjusted for:", paste0(counted(length(labels), "covariate"), kinds))
  } else if (length(labels) > 0L) {
    kinds <- if (!is.null(data$effects)) paste0(" (", data$effects, ")")
    print_names("adjusted for:", paste0(labels, kinds))
  }
  for (note in data$notes) print_text(paste("note:", note), exdent = 2L)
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
