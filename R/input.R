# The one entry layer: users' objects in, clean matrices out. The result has
#   x, y       tables (see input-table.R) with the `values` to analyse, the
#              usable `columns`, and the `raw` and the `transformed` values
#   widths     the counts of usable columns
#   samples    the count of complete samples
#   rows, n    those of them that are analysed, and their count
#   groups     each sample's block
#   transform, covariates, engine
# With `turn = FALSE`, covariates leave plain residuals and so all rows.
read_input <- function(x, y, covariates, transform, na_action, assay, engine,
                       blocks = NULL, turn = TRUE, data = NULL) {
  if (missing(x) || missing(y)) {
    abort(
      paste0(code(if (missing(x)) "x" else "y"), " is missing."),
      "Pass two tables, `x` and `y`, with the same samples in their rows."
    )
  }
  force(engine)
  transform <- check_choice(transform, "transform", c("none", "rank"))
  omit <- check_na_action(na_action)
  tables <- read_tables(x, y, covariates, blocks, assay)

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
    groups = if (is.null(blocks)) rep(1L, samples) else block_numbers(tables$blocks$values),
    transform = transform, engine = engine
  )
  check_enough_rows(input)
  if (!is.null(covariates)) input <- add_covariates(input, tables$covariates, turn)
  for (side in c("x", "y")) {
    input[[side]] <- prepare_block(tables[[side]], states[[side]], input, turn)
  }
  left_out <- c(input$x$left_out, input$y$left_out)
  if (length(left_out) > 0L) {
    warn(left_out, "Positions in the result still refer to your own columns.")
  }
  input$widths <- c(x = length(input$x$columns), y = length(input$y$columns))
  input
}

read_tables <- function(x, y, covariates, blocks, assay) {
  assay <- check_assay(assay, x, y)
  tables <- list(x = as_table(x, "x", assay$x), y = as_table(y, "y", assay$y))
  if (!is.null(covariates)) tables$covariates <- as_annotation(covariates, "covariates")
  if (!is.null(blocks)) tables$blocks <- as_annotation(blocks, "blocks")
  align_tables(lapply(tables, drop_empty_columns))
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
  infinite <- do.call(cbind, lapply(table$values, is.infinite))
  if (any(infinite)) reject_infinite(table, infinite)
  terms <- covariate_terms(table$values)
  check_memory(
    64 * input$n * sum(pmax(1, lengths(lapply(terms, `[[`, "levels")))),
    "Adjusting for `covariates`", "Use fewer covariates or groups"
  )
  design <- design_matrix(table$values, terms)
  plan <- plan_adjustment(design, input$groups)
  turned <- input
  turned$rows <- setdiff(input$rows, plan$set_aside)
  turned$n <- length(turned$rows)
  check_enough_rows(turned)
  mention_lone_groups(table$values)
  if (turn) input <- turned
  input$covariates <- list(terms = terms, design = design, plan = plan)
  input
}

# How the call named its blocks.
name_data <- function(x, y) {
  name <- function(expression, fallback) {
    if (is.language(expression)) deparse(expression, 60L, nlines = 1L) else fallback
  }
  paste(name(x, "x"), "and", name(y, "y"))
}
