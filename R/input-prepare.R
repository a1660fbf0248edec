# Turns a table's values into the columns that the core analyses.

prepare_block <- function(table, states, input, turn) {
  if ("not finite" %in% states) reject_infinite(table, is.infinite(table$values))
  constant <- states == "constant"
  table$raw <- table$values
  if (input$transform == "rank") table$values <- normal_scores(table$values, input$engine)
  table$transformed <- table$values
  if (!is.null(input$covariates)) {
    adjusted <- with_progress(input$engine, "Adjusting", function(engine) {
      adjust_values(table$values, input$covariates$plan, turn, engine)
    })
    if (anyNA(adjusted$explained) || !is.finite(max(adjusted$values) - min(adjusted$values))) {
      abort(
        paste0("The values of ", code(table$arg), " are too large to adjust for `covariates`."),
        "Divide them by a constant, which changes no result."
      )
    }
    table$values <- adjusted$values
    constant <- constant | adjusted$explained
  }
  leave_out_constant(table, constant, !is.null(input$covariates))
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

# Van der Waerden's scores, for ranks among n.
normal_score <- function(ranks, n) stats::qnorm(ranks / (n + 1))

normal_scores <- function(values, engine) {
  scores <- normal_score(seq(1, nrow(values), by = 0.5), nrow(values))
  with_progress(engine, "Ranking", function(engine) {
    core_score_ranks(values, scores, engine)
  })
}
