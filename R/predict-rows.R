# New samples, read as the fitted ones were.

# The selected columns of each of the user's `objects`, as tables with matching rows.
# Each has the matrix of its `covariates`, which are given as from new_covariates().
read_new_rows <- function(objects, covariates, assay, model, selected) {
  sides <- names(objects)
  objects <- Map(as_new_rows, objects, model[sides])
  tables <- read_tables(objects, assay, Map(known_factors, model[sides], selected[sides]))
  # IDs are looked for in all columns, but none is lost to them.
  keyed <- take_common_ids(c(tables, covariates = if (!is.null(covariates)) list(covariates)))
  # The depth of a row goes along with its selected columns, until the rows are matched.
  for (side in sides) {
    depth <- depth_covariates(keyed, model$proportions[names(model$proportions) == side])
    chosen <- selected_columns(tables[[side]], model[[side]], selected[[side]])$values
    keyed[[side]]$values <- cbind(chosen, depth)
  }
  with_covariates <- function(some) {
    aligned <- align_tables(keyed[c(some, setdiff(names(keyed), sides))])
    raise_doubts(aligned["links"])
    slopes <- cbind(
      if (!is.null(covariates)) new_covariate_matrix(aligned$tables$covariates, model$terms),
      new_depths(aligned$tables[some], names(model$proportions), selected)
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

known_factors <- function(fitted, selected) {
  if (!is.null(fitted$factors)) {
    lapply(fitted$factors, function(factor) c(factor, selected = factor$position %in% selected))
  }
}

# A relation's score can spare some of its many variables, which then count as missing.
selected_columns <- function(table, fitted, selected) {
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
  if (!is.null(table$censored)) infinite[, fitted$ranked %||% !is.null(fitted$raw)] <- FALSE
  if (any(infinite)) reject_infinite(table, infinite)
  table
}

# The covariates of new rows as a table, or the sheet of a formula's variables.
new_covariates <- function(covariates, data, object, terms, scope) {
  recipe <- attr(terms, "recipe")
  arg <- if (is.null(covariates) || is_formula(covariates)) "data" else "covariates"
  given <- if (arg == "data") data else covariates
  if (!is.null(recipe)) given <- given %||% contents(object)$sheet
  if (is.null(given) != is.null(terms)) {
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
  if (is.null(recipe)) {
    return(if (!is.null(given)) read_annotation(given, "covariates", names(terms)))
  }
  new_sheet(given, arg, recipe, scope)
}

new_sheet <- function(data, arg, recipe, scope) {
  if (length(recipe$relative) > 0L) {
    abort(
      paste0(
        "The term ", code(recipe$relative[1L]), " depends on all fitted samples, ",
        "and would mean something else on new ones."
      ),
      "Make it a column of `data`, and run the test on that."
    )
  }
  sheet <- read_sheet(data, arg, recipe$needs)
  lacking <- setdiff(recipe$needs, names(sheet$columns))
  if (length(lacking) > 0L) {
    abort(
      paste0(code(arg), " lacks ", listing(lacking), "."),
      "Pass a column for each variable of the formula that the test was adjusted for."
    )
  }
  c(sheet, list(source = list(recipe = recipe, scope = scope)))
}

new_covariate_matrix <- function(covariates, terms) {
  source <- covariates$source
  if (!is.null(source)) {
    source$variables <- matched_variables(list(covariates), source$recipe$needs)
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

new_subjects <- function(subjects, model, compare, scope) {
  if (is.null(subjects) && is.null(model$subjects_call)) {
    abort(
      paste0("The analysis had `compare = ", quoted(compare), "`, and `subjects` is missing."),
      "Pass the subjects of the new rows."
    )
  }
  subjects %||% eval(model$subjects_call, scope)
}

# A vector, or a formula in `data`, as a table that is matched to the `rows` of a matrix.
annotate_rows <- function(labels, arg, rows, data) {
  ids <- rownames(rows)
  if (!is.null(ids) && is.atomic(labels) && all(ids %in% names(labels))) labels <- labels[ids]
  anchor <- list(x = read_table(matrix(seq_len(nrow(rows)), dimnames = list(ids, NULL)), "x"))
  matched <- suppressMessages(match_samples(anchor, stats::setNames(list(labels), arg), data))
  raise_doubts(matched["links"])
  matched$annotations[[arg]]
}
