# How the data of scca() and its kin were read and prepared.

print_study <- function(fit) {
  data <- fit$data
  line <- function(label, ...) print_text(paste0(label, ": ", ...), exdent = 2L)
  # A label that was made up for a vector would say nothing.
  unit <- grep("^(subjects|covariates)[0-9]+$", data$unit, value = TRUE, invert = TRUE)
  line(
    "data", fit$data.name, " (", counted(data$samples, "sample"),
    if (data$repeated) paste(" of", counted(data$subjects, "subject")),
    if (data$repeated && length(unit) > 0L) paste(", by", listing(unit, quote = identity)), "; ",
    big(data$widths[["x"]]), " and ", counted(data$widths[["y"]], "variable"), ")"
  )
  compared <- c(within = "changes within subjects", between = "differences between subjects' means")
  if (fit$settings$compare != "all") line("compared", compared[[fit$settings$compare]])
  done <- describe_preparation(data)
  if (length(done) > 0L) line("prepared", paste(done, collapse = "; "))
  if (length(data$counts) > 0L) {
    kinds <- ifelse(data$counts, "proportions", "counts")
    line("depth removed", listing(paste(names(kinds), "as", kinds), quote = identity))
  }
  print_reading(data)
  curves <- data$curves
  if (NROW(curves) > 0L) {
    line("fitted as curves", paste0(
      curves$covariate, ifelse(curves$joint, " together", ""), " (", curves$df,
      " degrees of freedom)",
      collapse = "; "
    ))
  }
  if (data$omitted > 0L) line("left out", counted(data$omitted, "sample"))
  for (side in unique(fit$left_out$block)) {
    reasons <- fit$left_out$reason[fit$left_out$block == side]
    line(paste("left out of", side), tally_reasons(reasons), "; see $left_out")
  }
}

describe_preparation <- function(data) {
  in_tables <- function(values, show) {
    values <- values[values > 0]
    listing(paste(vapply(values, show, ""), "of", names(values)), quote = identity)
  }
  c(
    if (any(data$factors > 0)) paste("coded", in_tables(data$factors, \(k) counted(k, "factor"))),
    if (data$transform == "rank") "normal scores of ranks",
    if (data$transform == "rank" && any(data$unranked > 0)) {
      paste(
        "but not for", in_tables(data$unranked, \(k) counted(k, "column")),
        "in which ranks would bend the covariates' effect"
      )
    },
    if (any(data$logged)) {
      paste("logarithms for those of", listing(names(which(data$logged)), quote = identity))
    },
    if (any(data$filled > 0)) paste("filled missing values in", in_tables(data$filled, percent))
  )
}

# The same as print_study() for several studies, from the named list of their `data`.
# `where` is the word before the name of one.
print_parts <- function(parts, where) {
  common <- parts[[1L]]
  if (common$transform == "rank") cat("prepared: normal scores of ranks\n")
  common$assays <- NULL
  common$notes <- unique(unlist(lapply(parts, `[[`, "notes")))
  print_reading(common)
  in_parts <- function(label, found) {
    if (length(found) > 0L) {
      which <- listing(names(found), 3L, identity)
      what <- listing(unique(unlist(found)), quote = identity)
      print_text(paste0(label, ": ", what, ", ", where, " ", which), exdent = 2L)
    }
  }
  in_parts("depth removed", Filter(length, lapply(parts, function(data) names(data$counts))))
  in_parts("fitted as curves", Filter(length, lapply(parts, function(data) data$curves$covariate)))
}
