# The analysed rows of a design, which are all that the test of any relation reads of it.
#   n                 their count
#   units             each one's independent unit
#   subjects          NULL, or each sample's subject, numbered by first appearance
#   compare
#   row_covariates, row_adjustment, and the degrees of freedom `df` of a correlation
#   strata            for scca(), which rows its permutations exchange
#   basis             all that the rows are orthogonal to, other than subjects' means

# Rows of different `groups` were centred apart.
new_rows <- function(units, subjects, compare, covariates, adjustment, strata,
                     groups = rep(1L, nrow(covariates)), df = freedom(adjustment)[["after"]]) {
  stopifnot(length(units) + length(adjustment$set_aside) == nrow(covariates))
  sizes <- tabulate(groups)
  means <- if (compare != "within") outer(groups, seq_along(sizes), `==`) / sqrt(sizes[groups])
  list(
    n = length(units), units = units, subjects = subjects, compare = compare,
    row_covariates = covariates, row_adjustment = adjustment, df = df, strata = strata,
    basis = cbind(means, adjustment$basis)
  )
}
