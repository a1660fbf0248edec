# Data that can be analysed, but probably not as the user means.

# Run on the tables of the analysed samples.
check_design <- function(tables) {
  if (!is.null(tables$covariates)) mention_lone_groups(tables$covariates$values)
  if (is.null(tables$subjects)) warn_if_repeated(tables$x$ids)
}

warn_if_repeated <- function(ids) {
  repeated <- setdiff(ids[duplicated(ids)], "")
  if (length(repeated) > 0L) {
    doubt(
      paste0(
        "Sample names repeat (", listing(repeated), "), but each row counts as an independent sample."
      ),
      "For several samples of a subject, use scca(subjects = ). Otherwise make the names unique."
    )
  }
}

warn_if_perfect <- function(steps, input) {
  chosen <- chosen_columns(steps)
  values <- Map(function(table, usable) {
    table$values[, table$columns[usable], drop = FALSE]
  }, input[c("x", "y")], chosen)
  sizes <- abs(cross_correlations(values$x, values$y))
  if (max(sizes) < 1 - 1e-10) {
    return(invisible())
  }
  pair <- arrayInd(which.max(sizes), dim(sizes))
  warn(
    paste0(
      "Column ", quoted(usable_labels(input$x, chosen$x[pair[1L]])), " of `x` and column ",
      quoted(usable_labels(input$y, chosen$y[pair[2L]])), " of `y` have correlation 1 or -1."
    ),
    "If they are one variable or an ID, remove it from one block."
  )
}
