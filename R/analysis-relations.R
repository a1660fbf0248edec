# In how many ways are the tables related? The core's relations.h says how relations are
# fitted. Here they are judged on the subjects that each fit left out.

# A score keeps its weights on so many variables of a table, so that results stay small.
most_weighted <- 1000L

# The `frame` for the user, which of its rows are `counted`, and for each table its `fitted`
# relations, their `members`, and their `held_out` scores. `p_value` is that of the overall test.
find_relations <- function(tables, design, p_value, settings, engine) {
  count <- min(
    settings$relations, widths(tables), most_components, freedom(design$row_adjustment)[["after"]]
  )
  if (count == 0L) {
    return(list(frame = relation_frame(), counted = logical()))
  }
  dealt <- deal_subjects(tables, design, count, p_value, settings, engine)
  dealings <- dealt$dealings
  dictionaries <- seq_along(dealt$weights)
  frames <- lapply(dictionaries, judge_dictionary, dealings, p_value, settings$conf_level)
  best <- best_dictionary(frames, settings$conf_level)
  frame <- frames[[best]]
  passed <- is_shown(frame$p.value, settings$conf_level)
  fitted <- Map(fit_scores, tables, dealt$weights[[best]], MoreArgs = list(passed = passed))
  fitted <- orient_scores(fitted)
  held_out <- held_out_scores(dealings, best, lapply(fitted, `[[`, "scores"), sum(passed), design)
  frame <- with_agreed_correlations(frame, held_out, passed)
  frame$curve_of[passed] <- find_curves(fitted, frame$correlation[passed], tables, design, engine)
  members <- find_members(tables, fitted, held_out, frame$p.value[passed], design, engine)
  frame[c("members_x", "members_y")] <- lapply(members, function(one) {
    as.integer(colSums(one$q_values <= settings$fdr, na.rm = TRUE))
  })
  frame[c("explained_x", "explained_y")] <- lapply(members, `[[`, "explained")
  list(
    frame = frame, counted = passed & is.na(frame$curve_of), fitted = fitted, members = members,
    held_out = held_out
  )
}

relation_frame <- function(correlation = numeric(), low = numeric(), p_value = numeric(),
                           stability = numeric()) {
  count <- length(correlation)
  list2DF(list(
    relation = seq_len(count), correlation = correlation, conf.low = low, p.value = p_value,
    stability = stability, curve_of = rep(NA_integer_, count), members_x = integer(count),
    members_y = integer(count), explained_x = numeric(count), explained_y = numeric(count)
  ))
}

# A significant relation reports the correlation of its held-out scores, which plots show. Those
# pool several fits, and so come nearer to what the fit to all rows gives in new subjects. Where
# the fits of a weak relation do not agree, they fall below its lower limit, and are not reported.
with_agreed_correlations <- function(frame, held_out, passed) {
  agreed <- pmin(colSums(held_out$x * held_out$y), 1)
  known <- passed & !is.na(frame$correlation) & agreed >= frame$conf.low
  frame$correlation[known] <- agreed[known]
  frame$conf.low <- cummin(pmin(frame$conf.low, pmax(frame$correlation, 0), na.rm = TRUE))
  frame
}

# The splits share their subjects, so their mean is taken to be as unsure as one of them.
# A relation counts only if all before it do, and no better than they are known to be.
judge_dictionary <- function(dictionary, dealings, p_value, confidence) {
  mean_of <- function(parts) Reduce(`+`, parts) / length(parts)
  stability <- pmin(mean_of(lapply(dealings, \(one) one$fits[[dictionary]]$stability)), 1)
  count <- length(stability)
  splits <- do.call(c, lapply(dealings, `[[`, "judged"))
  if (length(splits) == 0L) {
    p_values <- replace(rep(1, count), 1L, p_value)
    return(relation_frame(rep(NA_real_, count), numeric(count), p_values, stability))
  }
  judged <- mean_of(splits)[(dictionary - 1L) * count + seq_len(count), , drop = FALSE]
  later <- pmin(dictionary_count * stats::pnorm(-judged[-1L, "z"]), 1)
  p_values <- unname(cummax(c(p_value, later)))
  df <- mean(unlist(lapply(dealings, `[[`, "df")))
  low <- pmax(correlation_end(judged, df, 1 - confidence), 0)
  relation_frame(
    unname(judged[, "correlation"]), cummin(low * is_shown(p_values, confidence)), p_values,
    stability
  )
}

# The one whose significant relations have the largest sum of squared correlations. Going by
# their count would let one doubtful relation outweigh a much better fit of the others. Where none
# is significant it is the last, of components and variables together, because the best of three
# would lift correlations that are mere chance.
best_dictionary <- function(frames, confidence) {
  traces <- vapply(frames, function(frame) {
    sum(pmax(frame$correlation[is_shown(frame$p.value, confidence)], 0)^2, na.rm = TRUE)
  }, 0)
  if (max(traces) > 0) which.max(traces >= max(traces) - equal_traces) else length(frames)
}

# One table's relations: the `usable` columns that keep their `weights`, the `scores` of unit
# length that those give, and the `loadings` of all usable columns.
fit_scores <- function(table, weights, passed) {
  sizes <- abs(unit_length(weights[, passed | !any(passed), drop = FALSE]))
  largest <- sizes[cbind(seq_len(nrow(sizes)), max.col(sizes, "first"))]
  ranked <- order(-round(largest, 9L))
  usable <- sort(utils::head(ranked[rowSums(weights != 0)[ranked] > 0], most_weighted))
  weights <- weights[usable, , drop = FALSE]
  scores <- weighted_sums(table, usable, weights)
  scale <- unit_scales(scores)
  scores <- scores %*% scale
  loadings <- crossprod(table$values, scores)[table$columns, , drop = FALSE]
  list(
    usable = usable, weights = weights %*% scale, scores = scores,
    loadings = pmin(pmax(loadings, -1), 1)
  )
}

# The `usable` columns times their weights, without a copy of them.
weighted_sums <- function(table, usable, weights) {
  all <- matrix(0, ncol(table$values), ncol(weights))
  all[table$columns[usable], ] <- weights
  table$values %*% all
}

# Both scores of a relation may change sign. The leading variable of x rises with it.
orient_scores <- function(fitted) {
  signs <- apply(fitted$x$loadings, 2L, function(loadings) {
    if (loadings[which.max(round(abs(loadings), 9L))] < 0) -1 else 1
  })
  lapply(fitted, function(one) {
    turned <- c("weights", "scores", "loadings")
    replace(one, turned, lapply(one[turned], `%*%`, diag(signs, length(signs))))
  })
}

# For each of the `pairs`, the counted relation that accounts for most of its correlation, if
# the significant ones together account for over half. A curve's part goes to its relation.
attribute_pairs <- function(pairs, relations) {
  frame <- relations$frame
  passed <- which(relations$counted | !is.na(frame$curve_of))
  if (length(passed) == 0L || length(pairs$x) == 0L) {
    return(rep(NA_integer_, length(pairs$x)))
  }
  scores <- lapply(relations$fitted, function(one) one$scores[, passed, drop = FALSE])
  slopes <- Map(function(one, scores, columns) {
    found <- qr.coef(qr(crossprod(scores)), t(one$loadings[columns, passed, drop = FALSE]))
    replace(found, is.na(found), 0)
  }, relations$fitted, scores, pairs[c("x", "y")])
  owners <- ifelse(is.na(frame$curve_of), frame$relation, frame$curve_of)[passed]
  parts <- t(rowsum(slopes$x * slopes$y * colSums(scores$x * scores$y), owners))
  parts <- parts * sign(pairs$correlation)
  most <- sort(unique(owners))[max.col(round(parts, 9L), "first")]
  replace(most, rowSums(parts) <= abs(pairs$correlation) / 2, NA)
}
