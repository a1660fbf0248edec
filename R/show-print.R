# The pieces of printouts.

print_title <- function(title) cat("\n\t", title, "\n\n", sep = "")

print_text <- function(text, indent = 0L, exdent = indent) {
  text <- show_controls(gsub("\n", " ", text, fixed = TRUE))
  writeLines(strwrap(text, getOption("width"), indent = indent, exdent = exdent))
}

# Breaks lines between names only, so that each appears as typed.
print_names <- function(label, names, most = 12L) {
  shown <- show_controls(abridge(as_text(utils::head(names, most))))
  if (length(names) > most) shown <- c(shown, paste("and", length(names) - most, "more"))
  commas <- rep(c(",", ""), c(length(shown) - 1L, 1L))
  lines <- label
  for (name in paste0(shown, commas)) {
    if (nchar(lines[1L], "width") + nchar(name, "width") >= getOption("width")) {
      lines <- c(sub("\\S.*", " ", label), lines)
    }
    lines[1L] <- paste(lines[1L], name)
  }
  writeLines(rev(lines))
}

print_selected <- function(selected, indent = "") {
  print_names(paste0(indent, "selected in x:"), shorten(names(selected$x), 40L))
  print_names(paste0(indent, "selected in y:"), shorten(names(selected$y), 40L))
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

# Names are shortened, the longest first, until the table fits the console.
print_frame <- function(frame, digits) {
  text <- vapply(frame, is.character, logical(1L))
  frame[text] <- lapply(frame[text], function(column) ifelse(is.na(column), "", column))
  for (most in seq(60L, 16L, -2L)) {
    shown <- replace(frame, which(text), lapply(frame[text], shorten, most))
    cells <- rbind(names(frame), as.matrix(format(shown, digits = digits, justify = "none")))
    widths <- apply(nchar(as_text(cells), "width") |> matrix(nrow(cells)), 2L, max)
    if (sum(1L + widths) < getOption("width")) break
  }
  print.data.frame(shown, digits = digits, row.names = FALSE)
}

# Adding 0 turns -0.00 into 0.00.
rounded <- function(number, digits) fixed(round(number, digits) + 0, digits)

# "p-value = 0.03" or "p-value < 2e-16"
p_value_text <- function(p, digits) {
  text <- format.pval(p, digits = digits)
  paste("p-value", if (startsWith(text, "<")) sub("< ?", "< ", text) else paste("=", text))
}

print_verdict <- function(problems, where = NULL) {
  if (length(problems) == 0L) {
    cat("diagnostics: no problem found\n")
  } else {
    print_text(paste("diagnostics: WARNING.", verdict(problems, where)), exdent = 2L)
    print_text(remedies(problems), indent = 2L)
  }
}

print_canonical <- function(summary, digits) {
  cat("\nCanonical correlations of the selected variables (not corrected):\n")
  cat(fixed(summary$canonical_correlations, digits), fill = TRUE)
  cat("\nCorrelations of the selected variables (x in rows):\n")
  correlations <- round(summary$correlations, 2L)
  dimnames(correlations) <- Map(shorten, dimnames(correlations), c(24L, 17L))
  print(correlations)
}

# The selected variables, and in each table the most frequent `others`.
leading_frequencies <- function(frequencies, others) {
  rank_among_others <- stats::ave(
    as.integer(!frequencies$selected), frequencies$block,
    FUN = cumsum
  )
  frequencies[frequencies$selected | rank_among_others <= others, ]
}
