# The search on all rows, and its steps in the user's terms.

search_all_rows <- function(tables, plan, engine) {
  n <- row_count(tables)
  steps <- with_progress(engine, "Searching", function(engine) {
    core_one_step(engine_data(tables), plan, matrix(0L, n, 0L), n, 1L, TRUE, engine)
  })[[1L]]$steps
  warn_if_perfect(steps, tables)
  steps
}

# Its default serves an analysis that only wants the warning of a perfect pair.
greedy_steps <- function(tables, engine, sizes = c(x = 1L, y = 1L)) {
  plan <- plan_search("greedy", sizes[["x"]], sizes[["y"]], 0, tables, engine)
  search_all_rows(tables, plan, engine)
}

# The usable columns that a search's steps selected, by table.
chosen_columns <- function(steps) {
  lapply(steps[c("x", "y")], function(columns) columns[!is.na(columns)])
}

warn_if_perfect <- function(steps, tables) {
  chosen <- chosen_columns(steps)
  sizes <- abs(do.call(cross_correlations, Map(usable_values, tables, chosen)))
  if (max(sizes) >= 1 - perfect_rounding) {
    names <- Map(\(table, usable, k) quoted(usable_labels(table, usable[k])),
      tables, chosen, arrayInd(which.max(sizes), dim(sizes))
    )
    warn(
      paste0(
        "Column ", names$x, " of ", code(tables$x$arg), " and column ", names$y, " of ",
        code(tables$y$arg), " have correlation 1 or -1."
      ),
      "If they are one variable or an ID, remove it from one table."
    )
  }
}

# A correlation this near to 1 is 1.
perfect_rounding <- 1e-10

selected_positions <- function(steps, tables) Map(user_positions, tables, chosen_columns(steps))

steps_frame <- function(steps, tables) {
  list2DF(list(
    step = seq_along(steps$increment),
    variable_x = usable_labels(tables$x, steps$x),
    variable_y = usable_labels(tables$y, steps$y),
    increment = steps$increment,
    pillai = cumsum(steps$increment)
  ))
}

pair_columns <- function(found, tables) {
  x <- user_positions(tables$x, found$x)
  y <- user_positions(tables$y, found$y)
  list(variable_x = names(x), variable_y = names(y), position_x = unname(x), position_y = unname(y))
}
