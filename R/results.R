# What the result classes share.

# Stored in every result. Raise it when a field changes, and keep the methods
# working on the older formats. docs/development.md lists how they differ.
format_version <- 3L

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
    transform = input$transform, covariates = names(input$covariates$terms),
    effects = describe_effects(input$covariates$terms),
    assays = c(x = input$x$assay, y = input$y$assay), notes = input$notes
  )
}

# How each covariate, or each term of a formula, is fitted: "slope" or "3 groups".
describe_effects <- function(terms) {
  labels <- attr(terms, "term") %||% names(terms)
  starts <- if (is.null(attr(terms, "term"))) seq_along(terms) else which(!duplicated(labels))
  effects <- Map(function(term, columns) {
    if (!is.null(term$levels)) {
      counted(length(term$levels), "group")
    } else if (columns > 1L) {
      counted(columns, "slope")
    } else {
      "slope"
    }
  }, terms[starts], diff(c(starts, length(terms) + 1L)))
  if (length(terms) > 0L) stats::setNames(unlist(effects), labels[starts])
}

# Centred and of unit length, whatever the scale.
unit_columns <- function(values) {
  values <- values / rep(apply(abs(values), 2L, max), each = nrow(values))
  values <- values - rep(colMeans(values), each = nrow(values))
  values / rep(sqrt(colSums(values^2)), each = nrow(values))
}

cross_correlations <- function(x, y) crossprod(unit_columns(x), unit_columns(y))

pair_columns <- function(found, input) {
  x <- user_positions(input$x, found$x)
  y <- user_positions(input$y, found$y)
  list(variable_x = names(x), variable_y = names(y), position_x = unname(x), position_y = unname(y))
}
