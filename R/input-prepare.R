# Turns a table's values into the columns that the core analyses.

# One pass of the core over a matrix: ranks, then residuals on the covariates of
# `plan`, which `turn` makes independent rows. With `subjects`, columns get unit
# length. See Preparation in the core for the rest, and for what it reports.
prepare_values <- function(values, rank, plan, engine, turn = FALSE, subjects = integer(),
                           unranked_below = 0) {
  settings <- list(
    rank = rank, unranked_below = unranked_below, groups = plan$groups, basis = plan$basis,
    mirror = if (turn && !is.null(plan)) plan$mirror else matrix(0, 0L, 0L),
    kept = setdiff(seq_len(nrow(values)), if (turn) plan$set_aside), subjects = subjects
  )
  with_progress(engine, "Preparing", function(engine) core_prepare(values, settings, engine))
}

check_adjustable <- function(prepared, arg) {
  if (any(prepared$state == 2L)) {
    abort(
      paste0("The values of ", code(arg), " are too large to adjust for `covariates`."),
      "Divide them by a constant, which changes no result."
    )
  }
}

prepare_block <- function(table, states, input, turn) {
  if ("not finite" %in% states) reject_infinite(table, is.infinite(table$values))
  constant <- states == "constant"
  table$raw <- table$values
  table$ranked <- rep(input$transform == "rank", length(states))
  if (input$transform == "rank" || !is.null(input$covariates)) {
    prepared <- prepare_values(
      table$raw, input$transform == "rank", input$covariates$plan, input$engine, turn
    )
    check_adjustable(prepared, table$arg)
    table$values <- prepared$values
    constant <- prepared$state == 1L
  }
  leave_out_constant(table, constant, !is.null(input$covariates))
}

# A few columns, ranked if the analysis ranked them, and not yet adjusted.
transformed_columns <- function(table, columns) {
  values <- table$raw[, columns, drop = FALSE]
  for (j in which(table$ranked[columns])) values[, j] <- normal_scores(values[, j])
  values
}

# Sets `columns`, the columns of `values` that the core is to use.
leave_out_constant <- function(table, constant, adjusted) {
  when <- if (adjusted) " (as given, or once adjusted for `covariates`)"
  if (all(constant)) {
    abort(
      paste0("Every column of ", code(table$arg), " is constant", when, "."),
      "Pass variables that differ between the samples."
    )
  }
  table$columns <- which(!constant)
  if (any(constant)) {
    table$left_out <- paste0(
      "Left out ", counted(sum(constant), "constant column"), " of ",
      code(table$arg), when, ": ", listing(column_labels(table, which(constant))), "."
    )
  }
  table
}

# Van der Waerden's scores of the observed values.
normal_scores <- function(values) {
  stats::qnorm(rank(values, na.last = "keep") / (sum(!is.na(values)) + 1))
}
