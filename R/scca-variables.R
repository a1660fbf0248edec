# What a result says of single variables. `pairs` is that of find_pairs().

# A row for each variable that is listed, has a partner, or was ever selected.
describe_variables <- function(study, pairs, strength) {
  final <- chosen_columns(strength$steps)
  blocks <- Map(function(side, other) {
    chosen <- strength$chosen[[side]]
    partners <- pairs$partners[[side]]
    usable <- sort(unique(c(pairs$listed[[side]], which(partners > 0L), chosen, final[[side]])))
    best <- lapply(pairs$best[[side]], `[`, usable)
    own <- user_positions(study[[side]], usable)
    columns <- c(
      list(
        block = rep(side, length(usable)), variable = names(own), position = unname(own),
        partners = partners[usable], best_partner = usable_labels(study[[other]], best[[other]])
      ),
      pairs$judge(best),
      list(
        frequency = tabulate(chosen, length(partners))[usable] / strength$checkpoints,
        selected = usable %in% final[[side]]
      )
    )
    lapply(columns, `[`, order(-round(abs(best$correlation), 9L)))
  }, c("x", "y"), c("y", "x"))
  list2DF(Map(c, blocks$x, blocks$y))
}

# For the heat map: the correlations among the first variables to enter the
# significant pairs, or without any the strongest pairs.
leading_correlations <- function(study, pairs, most = 30L) {
  shown <- seq_len(min(if (pairs$count > 0) pairs$count else Inf, length(pairs$listed$x)))
  listed <- lapply(pairs$listed[c("x", "y")], `[`, shown)
  usable <- lapply(listed, function(columns) utils::head(unique(columns), most))
  values <- Map(function(table, columns) {
    structure(
      table$values[, table$columns[columns], drop = FALSE],
      dimnames = list(NULL, usable_labels(table, columns))
    )
  }, study[c("x", "y")], usable)
  correlations <- crossprod(values$x, values$y)
  list(correlations = correlations, significant = abs(correlations) >= pairs$least_size)
}
