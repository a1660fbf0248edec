# The findings of an earlier `fit`, matched to a new study and tried there.

# A score that lacks more than this share of its weight is not worth a test.
hopelessly_absent <- 0.9

# For each of the `selected` variables of the fit, its usable column in `table`, or NA.
usable_variables <- function(table, fitted, selected) {
  match(locate_variables(table, fitted, selected), table$columns)
}

# The significant relations, or else the first, and the `scores` that their weights give in the
# new `tables`, with the share of each score's weight that is `absent`.
match_relations <- function(fit, tables) {
  if (!has_relations(fit)) {
    return(NULL)
  }
  tried <- union(1L, which(is_shown(fit$relations$p.value, fit$settings$conf_level)))
  sides <- Map(function(table, fitted) {
    usable <- usable_variables(table, fitted, fitted$selected)
    absent <- is.na(usable)
    shares <- absent_shares(fitted, absent)[tried]
    check_shared(table, names(fitted$selected), absent, shares[1L])
    weights <- fitted$weights[!absent, tried, drop = FALSE]
    list(scores = weighted_sums(table, usable[!absent], weights), absent = shares)
  }, tables, relation_model(fit)[names(tables)])
  list(
    relation = tried, scores = lapply(sides, `[[`, "scores"), absent = lapply(sides, `[[`, "absent")
  )
}

check_shared <- function(table, labels, absent, share) {
  if (all(absent) || share > most_absent) {
    complain <- if (all(absent) || share > hopelessly_absent) abort else warn
    complain(
      c(
        paste0(
          code(table$arg), " shares too few variables with `fit`: ", big(sum(!absent)), " of the ",
          big(length(absent)), " in the scores, which carry ", percent(1 - share),
          " of the first relation's weight."
        ),
        paste0("It lacks, or cannot use, ", listing(labels[absent]), ".")
      ),
      shared_remedy
    )
  }
}

shared_remedy <- "Name the variables as in the fit, and keep `x` and `y` in the same order."

# The fit's significant pairs that the new `tables` have, as their `frame` and their `columns`,
# and the count of those that are `absent`.
match_pairs <- function(fit, tables) {
  pairs <- fit$pairs[fit$pairs$q.value <= fit$settings$fdr, ]
  usable <- Map(function(table, side) {
    own <- pairs[paste0(c("position_", "variable_"), side)]
    usable_variables(table, fit$model[[side]], stats::setNames(own[[1L]], own[[2L]]))
  }, tables, names(tables))
  found <- !is.na(usable$x + usable$y)
  if (!has_relations(fit) && !any(found)) refuse_pairs(pairs)
  list(
    frame = pairs[found, ], absent = sum(!found),
    columns = c(lapply(usable, `[`, found), list(direction = sign(pairs$correlation[found])))
  )
}

refuse_pairs <- function(pairs) {
  if (nrow(pairs) == 0L) {
    abort(
      "`fit` has no relations and no significant pairs, so there is nothing to replicate.",
      "Run scca() again, and leave `relations` at its default."
    )
  }
  abort(
    paste0(
      "`x` and `y` share too few variables with `fit`: they have none of its ",
      counted(nrow(pairs), "significant pair"), ", such as ", quoted(pairs$variable_x[1L]),
      " with ", quoted(pairs$variable_y[1L]), "."
    ),
    shared_remedy
  )
}

# `relations` is as from match_relations(), and `found` as from replicate_relations().
replicated_relations <- function(fit, relations, found) {
  if (is.null(relations)) {
    none <- numeric()
    found <- list(correlation = none, conf.low = none, conf.high = none, p.value = none)
  }
  list2DF(c(
    list(
      relation = as.integer(relations$relation),
      original = as.double(fit[["relations"]]$correlation[relations$relation])
    ),
    found, list(absent_x = as.double(relations$absent$x), absent_y = as.double(relations$absent$y))
  ))
}

# `pairs` is as from match_pairs(), and `found` as from replicate_pairs().
replicated_pairs <- function(pairs, found, tables) {
  old <- pairs$frame
  frame <- list2DF(c(
    pair_columns(pairs$columns, tables), list(original = old$correlation),
    found[c("correlation", "q.value")],
    list(relation = old[["relation"]] %||% rep(NA_integer_, nrow(old)))
  ))
  plain_frame(frame[order(-round(found$score, 9L)), ])
}
