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

# The model of an analysis, with that of its relations in place of the selected variables'.
relation_model <- function(fit) {
  check_has_relations(fit)
  model <- stored_model(fit)
  replace(model, c("x", "y"), model$relations[c("x", "y")])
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
