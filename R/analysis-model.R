# What a result keeps of the data, so that it can score new samples and know its own again.
#   x, y        the model of the selected columns (see prepare-model.R), and their `adjusted` rows
#   relations   NULL, or for each table the model of the columns that have weight. `same_sign` is
#               the larger share of a relation's loadings with one sign.
#   compare     what predict() compares
#   ids, marks  the samples' names, and for scca() what else tells them (see analysis-seen.R)
# and the design's `terms`, `depth`, `curves`, `subjects`, `subjects_call` and `hidden`.

# `chosen` has each table's usable columns, and `relations` is as from find_relations().
fit_model <- function(tables, design, chosen, engine, relations = NULL) {
  ids <- tables[[1L]]$ids
  tables <- lapply(tables, replace, "ids", list(ids))
  selected <- Map(function(table, usable) {
    model <- model_columns(table, usable, diag(length(usable)), design, engine, exact = TRUE)
    adjusted <- model$scores * rep(model$lengths, each = nrow(model$scores))
    colnames(adjusted) <- names(model$selected)
    c(model[!names(model) %in% c("weights", "scores")], list(adjusted = adjusted))
  }, tables, chosen)
  weighted <- if (!is.null(relations$fitted)) {
    Map(function(table, fitted) {
      weights <- `colnames<-`(fitted$weights, paste0("relation_", relations$frame$relation))
      same_sign <- pmax(colMeans(fitted$loadings > 0), colMeans(fitted$loadings < 0))
      c(model_columns(table, fitted$usable, weights, design, engine), list(same_sign = same_sign))
    }, tables, relations$fitted)
  }
  c(
    selected, design[c("terms", "depth", "curves", "subjects", "subjects_call", "hidden")],
    list(
      relations = weighted, ids = ids,
      marks = if (!is.null(relations)) Map(mark_samples, tables, chosen, list(engine)),
      compare = if (is.null(design$hidden)) design$compare else "all"
    )
  )
}
