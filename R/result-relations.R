# What a result keeps of the relations. `relations` is as from find_relations().

# Of a wider table, each relation lists only its members and its so many strongest loadings.
most_loadings <- 5000L

loading_frame <- function(relations, tables, fdr) {
  none <- list(
    block = character(), variable = character(), position = integer(), relation = integer(),
    loading = numeric(), cross_loading = numeric(), q.value = numeric()
  )
  of_relation <- function(k) {
    Map(function(fitted, members, table, side) {
      loadings <- fitted$loadings[, k]
      ranked <- order(-round(abs(loadings), 9L))
      is_member <- members$q_values[ranked, k] <= fdr
      usable <- ranked[which(seq_along(ranked) <= most_loadings | is_member)]
      own <- user_positions(table, usable)
      list(
        block = rep(side, length(usable)), variable = names(own), position = unname(own),
        relation = rep(k, length(usable)), loading = loadings[usable],
        cross_loading = members$cross_loadings[usable, k], q.value = members$q_values[usable, k]
      )
    }, relations$fitted, relations$members, tables, names(tables))
  }
  stack_columns(c(list(none), do.call(c, lapply(relations$frame$relation, of_relation))))
}

# The `held_out` scores, and what it takes to set them against outcomes: the samples' `annotations`,
# and their `numbers` among the matched ones. `countable` tables may follow sequencing depth.
keep_held_out <- function(relations, study) {
  if (is.null(relations$held_out)) {
    return(NULL)
  }
  design <- study$design
  rows <- if (design$compare == "between") unique(design$subject_labels) else study$tables$x$ids
  labels <- list(rows, paste0("relation_", relations$frame$relation))
  list(
    held_out = lapply(relations$held_out, `dimnames<-`, labels),
    annotations = plain_annotations(study$annotations, design), numbers = study$numbers,
    countable = vapply(study$tables, function(table) {
      some <- table$raw[evenly(nrow(table$raw), 10L), table$columns]
      is_whole(some) && all(some >= 0, na.rm = TRUE) && any(some > few_levels, na.rm = TRUE)
    }, NA)
  )
}

# Without their formulas, whose environments may hold anything. The depths and the curves that the
# design added become covariates like the user's own.
plain_annotations <- function(annotations, design) {
  annotations <- lapply(annotations, function(table) {
    table[!names(table) %in% c("source", "recipe", "keys", "ids")]
  })
  own <- length(slope_labels(design$terms))
  added <- design$covariates[, seq_len(ncol(design$covariates)) > own, drop = FALSE]
  if (ncol(added) > 0L) {
    colnames(added) <- paste("fitted term", seq_len(ncol(added)))
    columns <- c(annotations$covariates$values, as.data.frame(added))
    annotations$covariates <- new_table("covariates", list2DF(columns))
  }
  annotations
}

# The held-out scores of the significant relations, or else of the first.
held_out_of <- function(fit) {
  check_has_relations(fit)
  if (is.null(fit$model$held_out)) {
    abort(
      "This result has no held-out scores: an earlier release made it.",
      "Run scca() again on the same data."
    )
  }
  lapply(fit$model$held_out, function(all) all[, union(1L, shown_relations(fit)), drop = FALSE])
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

# The significant relations, with any curves.
shown_relations <- function(fit) {
  which(is_shown(fit[["relations"]]$p.value, fit$settings$conf_level))
}

counted_relations <- function(fit) {
  intersect(shown_relations(fit), which(is.na(fit[["relations"]]$curve_of)))
}
