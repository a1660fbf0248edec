# New samples that the fit would score, but wrongly.

# Samples like the fitted ones lie outside their range this rarely in such numbers.
chance_of_other_units <- 1e-3

# Values are in other units too if they lie this many times the fitted range away from it.
far_outside <- 10

# Or if at least so many of them span less than this share of the fitted ones.
least_span <- c(values = 8, share = 0.25)

# Units belong to a whole table, so the few selected variables, whose values the `fitted` model
# keeps, speak for it. A column's least value says nothing, since zeros stay zeros in any units.
warn_if_other_units <- function(table, fitted) {
  if (is.null(fitted$knots) || (is.null(table$names) && table$width != fitted$width)) {
    return()
  }
  new <- table$values[, locate_variables(table, fitted, fitted$selected), drop = FALSE]
  if (fitted$logged) new <- log(pmax(new, 0))
  columns <- lapply(seq_len(ncol(new)), function(j) {
    old <- stats::na.omit(fitted$knots$values[, j])
    floor <- if (sum(old == min(old)) > 1L) min(old)
    list(old = old[!old %in% floor], new = new[is.finite(new[, j]) & !new[, j] %in% floor, j])
  })
  judged <- which(vapply(columns, function(column) length(column$new) > 0L, NA))
  odd <- judged[vapply(columns[judged], function(one) in_other_units(one$new, one$old), NA)]
  if (length(odd) > length(judged) / 2) {
    span <- function(values) paste(signif(range(values), 2L), collapse = " to ")
    warn(
      paste0(
        "The new values of ", code(table$arg), " seem to be in other units than the fitted ones: ",
        quoted(names(fitted$selected)[odd[1L]]), " runs from ", span(columns[[odd[1L]]]$new),
        ", and in the fit from ", span(columns[[odd[1L]]]$old),
        if (fitted$logged) ", as logarithms", ". The scores then mean little."
      ),
      paste(
        "Transform the new table as the fitted one was. To try the relations in a cohort on",
        "another scale, use scca_replicate(), which prepares it by itself."
      )
    )
  }
}

in_other_units <- function(new, old) {
  ends <- range(old)
  beyond <- pmax(ends[1L] - new, new - ends[2L])
  # The share of new values beyond the ends of so many old ones has a beta distribution.
  outside <- seq(sum(beyond > 0), length(new))
  chance <- sum(exp(
    lchoose(length(new), outside) + lbeta(outside + 2, length(new) - outside + length(old)) -
      lbeta(2, length(old))
  ))
  far <- diff(ends) > 0 && stats::median(beyond) > far_outside * diff(ends)
  flat <- length(new) >= least_span[["values"]] &&
    mean(old >= min(new) & old <= max(new)) < least_span[["share"]]
  far || flat || (mean(beyond > 0) > 0.5 && chance < chance_of_other_units)
}

# One column fewer may be that of the sample names.
warn_if_narrower <- function(table, fitted) {
  if (table$width < fitted$width - 1L) {
    warn(
      paste0(
        code(table$arg), " has ", counted(table$width, "column"), " and the fitted counts had ",
        big(fitted$width), ", so the depth that the scores are adjusted for may be too low."
      ),
      "Pass the whole table of counts, with zeros for any variable that was not seen."
    )
  }
}
