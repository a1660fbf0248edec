#' Canonical weights and scores of the selected variables
#'
#' `coef()` gives the weights of [stats::cancor()] on the selected columns,
#' after the test's transform and adjustment. As there, each score has a sum of
#' squares of 1 on the fitted samples. `predict()` gives the scores.
#'
#' New rows are treated as the fitted ones were. Under `transform = "rank"` a
#' value gets the normal score that it would have among the fitted samples, by
#' interpolation; beyond their range it gets the outermost score. The fitted
#' regression on the covariates is then subtracted. A row with a missing value
#' gets missing scores.
#'
#' @param object A result of [sccatest()].
#' @param x,y `NULL`, or new rows of a block in any form of [sccatest-input].
#'   Columns are matched by name, or by position where there are no names. With
#'   neither, the scores are those of the fitted samples.
#' @param covariates `NULL`, or the covariates of the new rows, if the test had
#'   any. For a formula, a data frame of its variables, which may list more
#'   samples; left out, the sample data of a Bioconductor block.
#' @param data Another name for that data frame.
#' @param assay As in [sccatest()].
#' @param ... Must be empty.
#' @return A list of matrices `x` and `y`, with a column for each canonical
#'   pair. Given only one block, `predict()` returns only that element.
#' @examples
#' set.seed(1)
#' x <- scca_example$x
#' y <- scca_example$y
#' fit <- sccatest(x[1:150, ], y[1:150, ], sx = 3)
#' coef(fit)
#'
#' held_out <- predict(fit, x = x[-(1:150), ], y = y[-(1:150), ])
#' cor(held_out$x[, 1], held_out$y[, 1])
#' @export
coef.sccatest <- function(object, ...) {
  check_dots(...)
  canonical(object$model)[c("x", "y")]
}

#' @rdname coef.sccatest
#' @export
predict.sccatest <- function(object, x = NULL, y = NULL, covariates = NULL, assay = NULL, ...,
                             data = NULL) {
  check_dots(...)
  model <- object$model
  weights <- canonical(model)
  blocks <- Filter(Negate(is.null), list(x = x, y = y))
  if (length(blocks) == 0L) {
    return(list(x = model$x$adjusted %*% weights$x, y = model$y$adjusted %*% weights$y))
  }
  covariates <- new_covariates(covariates, data, blocks[[1L]], model$terms, parent.frame())
  assay <- check_assay(assay, x, y)
  Map(function(block, side) {
    table <- new_rows(block, side, assay[[side]], model[[side]], object$selected[[side]])
    adjust_new_rows(table, covariates, model[[side]], model) %*% weights[[side]]
  }, blocks, names(blocks))
}

# The covariates of new rows as a table, or the sheet of a formula's variables.
new_covariates <- function(covariates, data, block, terms, scope) {
  recipe <- attr(terms, "recipe")
  arg <- if (is.null(covariates) || is_formula(covariates)) "data" else "covariates"
  given <- if (arg == "data") data %||% (if (!is.null(recipe)) own_sheet(block)) else covariates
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
    return(if (!is.null(given)) as_annotation(given, "covariates"))
  }
  sheet <- read_sheet(given, arg)
  lacking <- setdiff(recipe$needs, names(sheet$columns))
  if (length(lacking) > 0L) {
    abort(
      paste0(code(arg), " lacks ", listing(lacking), "."),
      "Pass a column for each variable of the formula that the test was adjusted for."
    )
  }
  c(sheet, list(source = list(recipe = recipe, scope = scope)))
}

# What a result keeps of the data: the selected columns, and how to treat more.
keep_model <- function(steps, input) {
  design <- cbind(rep(1, input$samples), input$covariates$design)
  decomposition <- qr(design, tol = explained_tolerance)
  blocks <- Map(function(table, usable) {
    columns <- table$columns[usable]
    values <- transformed_columns(table, columns)
    dimnames(values) <- list(input$x$ids, column_labels(table, columns))
    origin <- values[1L, ]
    values <- values - rep(origin, each = nrow(values))
    slopes <- qr.coef(decomposition, values)
    slopes[is.na(slopes)] <- 0
    list(
      adjusted = values - design %*% slopes, origin = origin, slopes = slopes,
      raw = if (input$transform == "rank") unname(table$raw[, columns, drop = FALSE]),
      width = table$width, named = !is.null(table$names), factors = table$factors
    )
  }, input[c("x", "y")], chosen_columns(steps))
  c(blocks, list(terms = input$covariates$terms))
}

canonical <- function(model) {
  pairs <- stats::cancor(model$x$adjusted, model$y$adjusted)
  count <- length(pairs$cor)
  weights <- Map(function(all_weights, block) {
    structure(
      all_weights[, seq_len(count), drop = FALSE],
      dimnames = list(colnames(block$adjusted), paste0("CC", seq_len(count)))
    )
  }, list(x = pairs$xcoef, y = pairs$ycoef), model[c("x", "y")])
  c(weights, list(cor = pairs$cor))
}

# The selected columns of new rows, as a table.
new_rows <- function(block, side, assay, fitted, selected) {
  if (is.numeric(block) && is.null(dim(block)) && fitted$width > 1L) block <- t(block)
  factors <- if (!is.null(fitted$factors)) {
    lapply(fitted$factors, function(factor) c(factor, selected = factor$position %in% selected))
  }
  table <- as_table(block, side, assay, factors)
  columns <- match(selected, table$positions)
  if (fitted$named && !is.null(table$names)) {
    labels <- column_labels(table)
    moved <- is.na(columns) | labels[columns] != names(selected)
    unambiguous <- replace(labels, labels %in% labels[duplicated(labels)], NA)
    columns[moved] <- match(names(selected)[moved], unambiguous)
  } else if (table$width != fitted$width) {
    abort(
      paste0(
        code(side), " has ", counted(table$width, "column"), ", and the test had ", fitted$width,
        "."
      ),
      "Without names on both, columns are matched by position: pass them all."
    )
  }
  if (anyNA(columns)) {
    abort(
      paste0(
        code(side), " lacks, or repeats, the selected ", listing(names(selected)[is.na(columns)]),
        "."
      ),
      "Pass each selected column once, named as in the test."
    )
  }
  table$values <- table$values[, columns, drop = FALSE]
  table$names <- names(selected)
  table$positions <- table$positions[columns]
  if (any(is.infinite(table$values))) reject_infinite(table, is.infinite(table$values))
  table
}

adjust_new_rows <- function(table, covariates, fitted, model) {
  values <- table$values
  if (!is.null(fitted$raw)) {
    values[] <- vapply(seq_len(ncol(values)), function(j) {
      known <- fitted$raw[, j]
      scores <- normal_scores(known)
      stats::approx(known, scores, values[, j], rule = 2L, ties = mean)$y
    }, numeric(nrow(values)))
  }
  design <- cbind(
    rep(1, nrow(values)),
    if (!is.null(covariates)) new_design(align_rows(covariates, table), model$terms)
  )
  values <- values - rep(fitted$origin, each = nrow(values)) - design %*% fitted$slopes
  rownames(values) <- table$ids
  values
}

new_design <- function(covariates, terms) {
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
  columns <- columns[found]
  Map(check_seen, columns, lapply(terms, `[[`, "levels"), names(terms))
  design_matrix(columns, terms)
}
