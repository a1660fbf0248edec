# The relations, in the printout of an analysis.

# Below this agreement, another draw of the subjects may give other leading variables.
least_stability <- 0.8

# A table of at least so many variables, of which this share loads with one sign, may only
# be more or less dilute.
dilution_limits <- c(variables = 20, share = 0.9)

# The printout keeps to one screen.
most_relations_shown <- 5L

print_relations <- function(fit, digits) {
  frame <- fit$relations
  counted <- counted_relations(fit)
  open_ended <- length(counted) == fit$settings$relations && all(fit$data$widths > length(counted))
  print_text(exdent = 2L, paste0(
    "In how many ways, and how strongly? ", counted(length(counted), "relation"),
    if (open_ended) " or more (raise `relations`)", ". ",
    "Correlations are measured in ", if (fit$data$repeated) "subjects" else "samples",
    " that the fit did not see. The leading variables follow, with their loadings."
  ))
  for (k in utils::head(counted, most_relations_shown)) {
    print_text(indent = 2L, exdent = 5L, paste0(k, ". ", relation_text(frame[k, ], digits)))
    if (frame$conf.low[k] > 0) for (side in c("x", "y")) print_leading(fit, k, side)
  }
  for (note in relation_notes(fit, counted)) print_text(note, indent = 2L, exdent = 2L)
}

relation_text <- function(row, digits) {
  if (!isTRUE(row$correlation > 0)) {
    return("the data are too few to measure it, or to say which variables carry it")
  }
  shown <- fixed(c(row$correlation, row$conf.low), max(digits - 1L, 1L))
  paste0(
    "correlation ", shown[1L],
    if (row$conf.low > 0) paste(", at least", shown[2L]) else ", but it may be near 0",
    if (row$relation > 1L) paste0("; ", p_value_text(row$p.value, 2L)),
    if (row$conf.low == 0) "; the data are too few to say which variables carry it"
  )
}

# One line, of the variables that load at least half as much as the first.
print_leading <- function(fit, relation, side) {
  leading <- leading_loadings(fit, relation, side, 5L)
  leading <- leading[abs(leading$loading) >= abs(leading$loading[1L]) / 2, ]
  label <- paste0("     ", side, ":")
  shown <- paste0(shorten(leading$variable, 27L), " (", fixed(leading$loading, 2L), ")")
  ends <- nchar(label) + cumsum(nchar(encodeString(shown), "width") + 2L)
  print_names(label, shown[seq_len(max(1L, sum(ends <= getOption("width"))))])
}

leading_loadings <- function(fit, relation, side, most) {
  loadings <- fit$loadings
  utils::head(loadings[loadings$relation == relation & loadings$block == side, ], most)
}

relation_notes <- function(fit, counted) {
  frame <- fit$relations
  named <- function(some) {
    paste0(if (length(some) > 1L) "relations " else "relation ", listing(some, 6L, identity))
  }
  known <- counted[frame$conf.low[counted] > 0]
  unstable <- known[frame$stability[known] < least_stability]
  curves <- which(!is.na(frame$curve_of))
  one_sign <- lapply(c(x = "x", y = "y"), function(side) {
    if (fit$data$widths[[side]] >= dilution_limits[["variables"]]) {
      known[fit$model$relations[[side]]$same_sign[known] >= dilution_limits[["share"]]]
    }
  }) |> Filter(f = length)
  c(
    if (length(counted) > most_relations_shown) "$relations and $loadings have the rest.",
    if (length(unstable) > 0L) {
      paste0("Other subjects might give other leading variables for ", named(unstable), ".")
    },
    sprintf(
      "Relation %d is only a curve of relation %d, and is not counted.", curves,
      frame$curve_of[curves]
    ),
    sprintf(
      "Nearly all of %s rises or falls together in %s, which may be dilution or sequencing depth.",
      names(one_sign), vapply(one_sign, named, "")
    )
  )
}
