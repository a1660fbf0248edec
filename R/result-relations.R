# What a result keeps of the relations. `relations` is as from find_relations().

# Of a wider table, each relation lists only its so many strongest loadings.
most_loadings <- 5000L

loading_frame <- function(relations, tables) {
  none <- list(
    block = character(), variable = character(), position = integer(), relation = integer(),
    loading = numeric()
  )
  of_relation <- function(k) {
    Map(function(fitted, table, side) {
      loadings <- fitted$loadings[, k]
      usable <- utils::head(order(-round(abs(loadings), 9L)), most_loadings)
      own <- user_positions(table, usable)
      list(
        block = rep(side, length(usable)), variable = names(own), position = unname(own),
        relation = rep(k, length(usable)), loading = loadings[usable]
      )
    }, relations$fitted, tables, names(tables))
  }
  stack_columns(c(list(none), do.call(c, lapply(relations$frame$relation, of_relation))))
}

# For each table, what keep_model() has for the `selected` variables that have weight, but
# with `knots` in place of their values. The `weights` are for columns of unit length, which
# had these `lengths`. `same_sign` is the larger share of the loadings with one sign.
keep_relations <- function(relations, study, engine) {
  if (is.null(relations$fitted)) {
    return(NULL)
  }
  design <- study$design
  labels <- paste0("relation_", relations$frame$relation)
  rows <- if (design$compare == "between") unique(design$subject_labels) else study$tables$x$ids
  Map(function(fitted, table) {
    weights <- structure(fitted$weights, dimnames = list(NULL, labels))
    kept <- keep_transforms(table, table$columns[fitted$usable], weights, design, engine)
    dimnames(kept$scores) <- list(rows, labels)
    c(kept, list(
      selected = user_positions(table, fitted$usable), weights = weights,
      same_sign = pmax(colMeans(fitted$loadings > 0), colMeans(fitted$loadings < 0))
    ))
  }, relations$fitted, study$tables)
}

keep_transforms <- function(table, columns, weights, design, engine) {
  # The core regresses on an orthonormal basis, and new samples come with covariates.
  describe <- function(values, columns, ranked, adjustment, covariates) {
    found <- core_transforms(values, columns, ranked, weights, adjustment, engine)
    subjects <- if (design$compare == "within") design$subjects
    to_basis <- fit_slopes(adjustment$basis, cbind(1, covariates), subjects)
    c(found, list(slopes = to_basis %*% found$coordinates))
  }
  ranked <- table$ranked[columns]
  found <- describe(table$raw, columns, ranked, design$adjustment, design$covariates)
  kept <- c(found[c("origin", "slopes")], list(ranked = ranked))
  if (any(ranked)) kept$knots <- list(values = found$knot_values, scores = found$knot_scores)
  if (design$compare == "between") {
    residuals <- fitted_residuals(table$raw[, columns, drop = FALSE], design$covariates, kept)
    means <- subject_means(replace(residuals, is.na(residuals), 0), design$subjects)
    found <- describe(
      means, seq_along(columns), logical(length(columns)), design$row_adjustment,
      design$row_covariates
    )
    kept$mean_slopes <- found$slopes + outer(seq_len(nrow(found$slopes)) == 1L, found$origin)
  }
  c(kept, found[c("lengths", "scores")])
}

# The model of an analysis, with that of its relations in place of the selected variables'.
relation_model <- function(fit) {
  check_has_relations(fit)
  model <- fit$model
  for (side in c("x", "y")) {
    reading <- model[[side]][c("width", "named", "factors", "logged")]
    model[[side]] <- c(model$relations[[side]], reading)
  }
  model
}

has_relations <- function(fit) NROW(fit[["relations"]]) > 0L

check_has_relations <- function(fit) {
  if (!has_relations(fit)) {
    abort(
      paste(
        "This result has no relations:",
        if (fit$format_version < 4L) "an earlier release made it." else "it had `relations = 0`."
      ),
      "Run scca() again, and leave `relations` at its default."
    )
  }
}

# For the variables as ranked and adjusted, in their own units.
relation_weights <- function(fitted) {
  weights <- fitted$weights / fitted$lengths
  structure(weights, dimnames = list(names(fitted$selected), colnames(weights)))
}

# A score that lacks more than this share of its weight is another score.
most_absent <- 0.5

# The share of each relation's squared weights that lies on the `absent` variables.
absent_shares <- function(fitted, absent) {
  unname(colSums(unit_length(fitted$weights)[absent, , drop = FALSE]^2))
}

# The significant relations that are no curves.
counted_relations <- function(fit) {
  frame <- fit[["relations"]]
  which(is_shown(frame$p.value, fit$settings$conf_level) & is.na(frame$curve_of))
}
