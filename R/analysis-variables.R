# What a result says of single variables. `pairs` is that of find_pairs().

# A row for each variable that is listed, has a partner, or was ever selected.
describe_variables <- function(tables, pairs, strength) {
  final <- chosen_columns(strength$steps)
  stack_columns(Map(function(side, other) {
    chosen <- strength$chosen[[side]]
    partners <- pairs$partners[[side]]
    usable <- sort(unique(c(pairs$listed[[side]], which(partners > 0L), chosen, final[[side]])))
    best <- lapply(pairs$best[[side]], `[`, usable)
    own <- user_positions(tables[[side]], usable)
    columns <- c(
      list(
        block = rep(side, length(usable)), variable = names(own), position = unname(own),
        partners = partners[usable], best_partner = usable_labels(tables[[other]], best[[other]])
      ),
      pairs$judge(best)[c("correlation", "p.adjusted", "q.value")],
      list(
        frequency = tabulate(chosen, length(partners))[usable] / strength$checkpoints,
        selected = usable %in% final[[side]]
      )
    )
    lapply(columns, `[`, order(-round(best$score, 9L)))
  }, names(tables), rev(names(tables))))
}

# More variables of a table would make the heat map illegible.
most_in_heat_map <- 30L

# For the heat map: the correlations among the first variables to enter the
# significant pairs, or without any the strongest pairs.
leading_correlations <- function(tables, pairs) {
  shown <- seq_len(min(if (pairs$count > 0) pairs$count else Inf, length(pairs$listed$x)))
  usable <- lapply(pairs$listed[names(tables)], function(listed) {
    utils::head(unique(listed[shown]), most_in_heat_map)
  })
  values <- Map(function(table, some) {
    structure(usable_values(table, some), dimnames = list(NULL, usable_labels(table, some)))
  }, tables, usable)
  correlations <- crossprod(values$x, values$y)
  significant <- array(FALSE, dim(correlations), dimnames(correlations))
  significant[pairs$among(usable)] <- TRUE
  list(correlations = correlations, significant = significant)
}
