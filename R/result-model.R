# Reading the model that a result keeps (see analysis-model.R).

# The model of a result of any format, as the current one has it.
stored_model <- function(fit) {
  model <- fit$model
  if (fit$format_version >= 5L) {
    return(model)
  }
  for (side in c("x", "y")) {
    old <- model[[side]]
    assay <- fit$data$assays[names(fit$data$assays) == side]
    read <- list(
      width = old$width, named = old$named, factors = old$factors, logged = isTRUE(old$logged),
      assay = unlist(strsplit(as.character(assay), "/", fixed = TRUE))
    )
    model[[side]] <- c(read, old[intersect(c("origin", "slopes", "mean_slopes"), names(old))], list(
      selected = fit$selected[[side]], adjusted = old$adjusted, knots = all_knots(old$raw),
      ranked = old$ranked %||% rep(!is.null(old$raw), ncol(old$adjusted))
    ))
    if (!is.null(model$relations)) model$relations[[side]] <- c(model$relations[[side]], read)
  }
  model$depth <- stored_depth(model)
  model$compare <- model$compare %||% fit$settings$compare %||% "all"
  if (model$compare == "all" && identical(fit$settings$compare, "within")) {
    model$hidden <- fit$data$unit
  }
  model
}

all_knots <- function(values) {
  if (!is.null(values)) {
    ranks <- apply(values, 2L, rank, na.last = "keep")
    list(values = values, scores = stats::qnorm(t(t(ranks) / (colSums(!is.na(values)) + 1))))
  }
}

fitted_assays <- function(model) lapply(model[c("x", "y")], `[[`, "assay")

canonical <- function(model) {
  pairs <- stats::cancor(model$x$adjusted, model$y$adjusted)
  count <- length(pairs$cor)
  weights <- Map(function(all_weights, fitted) {
    structure(
      all_weights[, seq_len(count), drop = FALSE],
      dimnames = list(colnames(fitted$adjusted), paste0("CC", seq_len(count)))
    )
  }, list(x = pairs$xcoef, y = pairs$ycoef), model[c("x", "y")])
  c(weights, list(cor = pairs$cor))
}

selected_correlations <- function(fit) {
  cross_correlations(fit$model$x$adjusted, fit$model$y$adjusted)
}

# The columns of a new table that hold the `selected` variables of a `fitted` one, or NA.
locate_variables <- function(table, fitted, selected) {
  columns <- match(selected, table$positions)
  if (fitted$named && !is.null(table$names)) {
    labels <- column_labels(table)
    moved <- is.na(columns) | labels[columns] != names(selected)
    unambiguous <- replace(labels, labels %in% labels[duplicated(labels)], NA)
    columns[moved] <- match(names(selected)[moved], unambiguous)
    absent <- is.na(columns)
    if (any(absent)) columns[absent] <- match_respelt(names(selected), labels)[absent]
  } else if (table$width != fitted$width) {
    abort(
      paste0(
        code(table$arg), " has ", counted(table$width, "column"), ", and the test had ",
        fitted$width, "."
      ),
      "Without names on both, columns are matched by position: pass them all."
    )
  }
  columns
}
