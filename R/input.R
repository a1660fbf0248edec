# The one entry layer: users' objects in, clean matrices out. The result has
#   x, y       tables (see input-table.R) with the `values` to analyse, the
#              usable `columns`, the `raw` values, and which were `ranked`
#   widths     the counts of usable columns
#   samples    the count of complete samples
#   rows, n    those of them that are analysed, and their count
#   groups     each sample's block
#   notes      what the printout must repeat
#   transform, covariates, engine
# With `turn = FALSE`, covariates leave plain residuals and so all rows.
read_input <- function(x, y, covariates, transform, na_action, assay, engine,
                       blocks = NULL, turn = TRUE, data = NULL) {
  check_both_given(missing(x), missing(y))
  force(engine)
  transform <- check_choice(transform, "transform", c("none", "rank"))
  omit <- check_na_action(na_action)
  with_notes({
    tables <- read_tables(x, y, list(covariates = covariates, blocks = blocks), data, assay)
    prepare_input(tables, transform, omit, turn, engine)
  })
}

check_both_given <- function(x_missing, y_missing) {
  if (x_missing || y_missing) {
    abort(
      paste0(code(if (x_missing) "x" else "y"), " is missing."),
      "Pass two tables, `x` and `y`, with the same samples in their rows."
    )
  }
}

# `x`, `y` and the `annotations` that are set, as tables with matching rows.
read_tables <- function(x, y, annotations, data, assay, factors = NULL) {
  tables <- read_blocks(list(x = x, y = y), assay, list(x = factors, y = factors))
  samples <- nrow(tables$x$values)
  annotations <- Filter(Negate(is.null), annotations)
  formulas <- Filter(is_formula, annotations)
  for (arg in setdiff(names(annotations), names(formulas))) {
    check_not_names(annotations[[arg]], arg, samples)
    tables[[arg]] <- as_annotation(annotations[[arg]], arg)
  }
  if (length(formulas) > 0L) {
    tables$data <- add_repeating_keys(read_sheet(data %||% contents(x)$sheet), tables[c("x", "y")])
  } else if (!is.null(data)) {
    inform("`data` is not used: no argument is a formula, such as `~ age`.")
  }
  tables <- take_shared_ids(tables)
  sheet <- tables$data
  tables <- lapply(tables[names(tables) != "data"], drop_empty_columns)

  sources <- read_formulas(formulas, sheet, sum(!empty_rows(tables$x)))
  matched <- drop_empty_rows(c(tables, variable_tables(sources, sheet)))
  check_layouts(matched)
  matched <- align_tables(matched)
  c(matched[names(tables)], Map(function(source, arg) {
    source$variables <- matched_variables(matched[-seq_along(tables)], source$recipe$needs)
    formula_table(source, arg, matched$x$ids, nrow(matched$x$values))
  }, sources, names(sources)))
}

# One or both of the `blocks` x and y as tables. `factors` has an entry for each.
read_blocks <- function(blocks, assay, factors) {
  assay <- check_assay(assay, blocks$x, blocks$y)
  tables <- Map(function(block, side) {
    withCallingHandlers(
      as_table(block, side, assay[[side]], factors[[side]]),
      sccatest_error = function(error) {
        partner <- blocks[[setdiff(c("x", "y"), side)]]
        if (is.data.frame(block)) check_features_in_rows(block, side, partner)
      }
    )
  }, blocks, names(blocks))
  if (is_a(blocks$x, "MultiAssayExperiment") && is_a(blocks$y, "MultiAssayExperiment")) {
    tables <- keep_common_patients(tables)
  }
  tables
}

prepare_input <- function(tables, transform, omit, turn, engine) {
  # Finite blocks, the usual case, are read only once.
  states <- lapply(tables[c("x", "y")], column_states, engine)
  finite <- !"not finite" %in% unlist(states, use.names = FALSE)
  if (any(!finite, anyNA(tables$covariates$values), anyNA(tables$blocks$values))) {
    tables <- drop_incomplete_rows(tables, omit)
    states <- lapply(tables[c("x", "y")], column_states, engine)
  }

  samples <- nrow(tables$x$values)
  input <- list(
    samples = samples, n = samples, rows = seq_len(samples),
    groups = if (is.null(tables$blocks)) rep(1L, samples) else group_numbers(tables$blocks$values),
    transform = transform, engine = engine
  )
  check_enough_rows(input)
  if (!is.null(tables$covariates)) input <- add_covariates(input, tables$covariates, turn)
  for (side in c("x", "y")) {
    input[[side]] <- prepare_block(tables[[side]], states[[side]], input, turn)
  }
  check_design(tables, input$covariates$design, transform)
  left_out <- c(input$x$left_out, input$y$left_out)
  if (length(left_out) > 0L) {
    warn(left_out, "Positions in the result still refer to your own columns.")
  }
  input$widths <- c(x = length(input$x$columns), y = length(input$y$columns))
  input
}

check_enough_rows <- function(input) {
  if (input$n < 3L) {
    abort(
      paste0(
        "A correlation needs at least 3 complete rows, and `x` and `y` have ",
        describe_rows(input), "."
      ),
      if (input$n < input$samples) {
        "Use fewer covariates. A text column costs a row for each of its values."
      } else {
        "Add samples, drop columns with many missing values, or use t() if samples are in columns."
      }
    )
  }
}

add_covariates <- function(input, table, turn) {
  covariates <- read_covariates(table)
  plan <- plan_adjustment(covariates$design, input$groups)
  turned <- input
  turned$rows <- setdiff(input$rows, plan$set_aside)
  turned$n <- length(turned$rows)
  check_enough_rows(turned)
  if (turn) input <- turned
  input$covariates <- c(covariates, list(plan = plan))
  input
}

# How the call named its blocks.
name_data <- function(x, y) {
  name <- function(expression, fallback) {
    if (is.language(expression)) deparse(expression, 60L, nlines = 1L) else fallback
  }
  paste(name(x, "x"), "and", name(y, "y"))
}
