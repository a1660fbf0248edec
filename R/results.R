# What the result classes share.

# Stored in every result. Raise it when a field changes, and keep the methods
# working on the older formats. Format 1 has no `stronger_set`.
format_version <- 2L

# The usable columns that a search's steps selected, by block.
chosen_columns <- function(steps) {
  lapply(steps[c("x", "y")], function(columns) columns[!is.na(columns)])
}

usable_labels <- function(table, usable) {
  labels <- rep(NA_character_, length(usable))
  labels[!is.na(usable)] <- column_labels(table, table$columns[usable[!is.na(usable)]])
  labels
}

# Named positions in the user's own columns.
user_positions <- function(table, usable) {
  stats::setNames(table$positions[table$columns[usable]], usable_labels(table, usable))
}

selected_positions <- function(steps, input) {
  Map(user_positions, input[c("x", "y")], chosen_columns(steps))
}

steps_frame <- function(steps, input) {
  list2DF(list(
    step = seq_along(steps$increment),
    variable_x = usable_labels(input$x, steps$x),
    variable_y = usable_labels(input$y, steps$y),
    increment = steps$increment,
    pillai = cumsum(steps$increment)
  ))
}

describe_input <- function(input) {
  list(
    samples = input$samples, rows = input$n, widths = input$widths,
    transform = input$transform, covariates = names(input$covariates$terms)
  )
}

# Centred and of unit length, whatever the scale.
unit_columns <- function(values) {
  values <- values / rep(apply(abs(values), 2L, max), each = nrow(values))
  values <- values - rep(colMeans(values), each = nrow(values))
  values / rep(sqrt(colSums(values^2)), each = nrow(values))
}

cross_correlations <- function(x, y) crossprod(unit_columns(x), unit_columns(y))
