# New samples, read as the fitted ones were.

read_new_tables <- function(objects, assay, model) {
  fitted <- model[names(objects)]
  objects <- Map(as_new_rows, objects, fitted)
  read_tables(objects, assay, lapply(fitted, known_factors), fitted_assays(model))
}

# The selected columns of the new `tables`, with matching rows. Each has the matrix of its
# `covariates`, which are given as from new_covariates().
match_new_rows <- function(tables, covariates, model, scope) {
  sides <- names(tables)
  selected <- lapply(model[sides], `[[`, "selected")
  # IDs are looked for in all columns, but none is lost to them.
  keyed <- take_common_ids(c(tables, covariates))
  # The depth of a row goes along with its selected columns, until the rows are matched.
  for (side in sides) {
    counts <- model$depth[names(model$depth) == side]
    if (length(counts) > 0L) warn_if_narrower(tables[[side]], model[[side]])
    chosen <- selected_columns(tables[[side]], model[[side]])$values
    keyed[[side]]$values <- cbind(chosen, depth_covariates(keyed, counts))
  }
  with_covariates <- function(some) {
    aligned <- align_tables(keyed[c(some, names(covariates))])
    raise_doubts(matching_checks(), aligned["links"])
    slopes <- cbind(
      new_covariate_matrix(aligned$tables[names(covariates)], model$terms, scope),
      new_depths(aligned$tables[some], names(model$depth), selected)
    )
    Map(function(table, chosen) {
      table$values <- table$values[, seq_along(chosen), drop = FALSE]
      c(table, list(covariates = if (!is.null(slopes)) with_curves(slopes, model$curves)))
    }, aligned$tables[some], selected[some])
  }
  together <- can_be_matched(keyed[sides])
  do.call(c, lapply(if (together) list(sides) else sides, with_covariates))
}

new_depths <- function(tables, counts, selected) {
  absent <- setdiff(counts, names(tables))
  if (length(absent) > 0L) {
    abort(
      paste0("The scores are adjusted for the depth of ", code(absent[1L]), ", which is missing."),
      "Pass both `x` and `y`, with the same samples."
    )
  }
  do.call(cbind, lapply(counts, function(side) {
    tables[[side]]$values[, -seq_along(selected[[side]]), drop = FALSE]
  }))
}

can_be_matched <- function(tables) {
  failure <- tryCatch(suppressMessages(align_tables(tables)), sccatest_error = identity)
  if (inherits(failure, "error")) {
    warn("The scores of `x` and `y` are not paired.", conditionMessage(failure))
  }
  !inherits(failure, "error")
}

# A vector is one sample, unless the object was a vector too.
as_new_rows <- function(object, fitted) {
  if (is.numeric(object) && is.null(dim(object)) && fitted$width > 1L) t(object) else object
}

known_factors <- function(fitted) {
  if (!is.null(fitted$factors)) {
    lapply(fitted$factors, \(factor) c(factor, selected = factor$position %in% fitted$selected))
  }
}

# A relation's score can spare some of its many variables, which then count as missing.
selected_columns <- function(table, fitted) {
  selected <- fitted$selected
  columns <- locate_variables(table, fitted, selected)
  absent <- is.na(columns)
  if (any(absent)) {
    share <- if (is.null(fitted$weights)) 1 else absent_shares(fitted, absent)[1L]
    lacking <- paste0(
      code(table$arg), " lacks, or repeats, the selected ", listing(names(selected)[absent]), "."
    )
    remedy <- "Pass each selected column once, named as in the test."
    if (share > most_absent) abort(lacking, remedy)
    warn(c(lacking, paste(
      "They carry", percent(share), "of the first relation's weight, and count as missing values."
    )), remedy)
  }
  table$values <- table$values[, columns, drop = FALSE]
  table$names <- names(selected)
  table$positions <- table$positions[columns]
  # Among the fitted ranks, a value beyond a detection limit gets the outermost.
  infinite <- is.infinite(table$values)
  if (!is.null(table$censored)) infinite[, fitted$ranked] <- FALSE
  if (any(infinite)) reject_infinite(table, infinite)
  table
}

# A named list of the tables that hold the covariates of the new `tables`: the user's own, or the
# sheets of a formula's variables.
new_covariates <- function(covariates, data, tables, model) {
  terms <- model$terms
  recipe <- attr(terms, "recipe")
  arg <- if (is.null(covariates) || is_formula(covariates)) "data" else "covariates"
  given <- if (arg == "data") data else covariates
  found <- if (!is.null(recipe)) {
    read_sheets(given, tables, recipe$needs, arg, recipe$needs)
  } else if (!is.null(given) && !is.null(terms)) {
    list(covariates = read_annotation(given, "covariates", names(terms)))
  }
  if (if (is.null(terms)) !is.null(given) else length(found) == 0L) {
    abort(
      if (is.null(given)) {
        paste0(
          "The test was adjusted for ", listing(names(recipe$terms %||% terms)),
          ", and `covariates` is missing."
        )
      } else {
        paste(code(arg), "is set, but the test was not adjusted for any covariates.")
      },
      "Pass covariates for the new rows exactly when the test had them."
    )
  }
  if (is.null(recipe)) found else check_sheets(found, recipe)
}

# Those of the `sheets` that a fitted `recipe` needs.
check_sheets <- function(sheets, recipe) {
  if (length(recipe$relative) > 0L) {
    abort(
      paste0(
        "The term ", code(recipe$relative[1L]), " depends on all fitted samples, ",
        "and would mean something else on new ones."
      ),
      "Make it a column of `data`, and run the test on that."
    )
  }
  lacking <- setdiff(recipe$needs, names(sheet_columns(sheets)))
  if (length(lacking) > 0L) {
    abort(
      paste0(code(sheets[[1L]]$arg), " lacks ", listing(lacking), "."),
      "Pass a column for each variable of the formula that the test was adjusted for."
    )
  }
  variable_tables(list(list(recipe = recipe)), sheets)
}

new_covariate_matrix <- function(tables, terms, scope) {
  if (is.null(terms)) {
    return(NULL)
  }
  covariates <- tables[[1L]]
  recipe <- attr(terms, "recipe")
  if (!is.null(recipe)) {
    variables <- matched_variables(tables, recipe$needs)
    source <- list(recipe = recipe, scope = scope, variables = variables)
    covariates <- formula_table(source, "covariates", covariates$ids, nrow(covariates$values))
  }
  columns <- covariates$values
  by_position <- length(columns) == length(terms) &&
    (identical(names(columns), names(terms)) || is.null(covariates$names) ||
      all(names(terms) == paste0("covariates", seq_along(terms))))
  found <- if (by_position) seq_along(terms) else match(names(terms), names(columns))
  if (anyNA(found)) {
    abort(
      paste0("`covariates` lacks ", listing(names(terms)[is.na(found)]), "."),
      "Pass the columns that the test was adjusted for."
    )
  }
  columns <- Map(as_fitted, columns[found], lapply(terms, `[[`, "levels"), names(terms))
  covariate_matrix(columns, terms)
}

new_subjects <- function(subjects, model, scope) {
  if (is.null(subjects) && is.null(model$subjects_call)) {
    abort(
      sprintf("The analysis had `compare = \"%s\"`, and `subjects` is missing.", model$compare),
      "Pass the subjects of the new rows."
    )
  }
  subjects %||% eval(model$subjects_call, scope)
}
