# The analysed rows of two groups as one set, with those of the second below those of the first.

# `units` has each group's rows' units, by numbers that hold across the groups.
join_designs <- function(designs, units) {
  field <- function(name, of = designs) unname(lapply(of, `[[`, name))
  apart <- function(two) if (!is.null(two[[1L]])) c(two[[1L]], two[[2L]] + max(two[[1L]]))
  adjustments <- field("row_adjustment")
  df <- unlist(field("df"))
  new_rows(
    units = combination_numbers(list(unlist(units, use.names = FALSE))),
    subjects = apart(field("subjects")), compare = designs[[1L]]$compare,
    covariates = side_by_side(field("row_covariates")),
    adjustment = list(
      blocks = apart(field("blocks", adjustments)),
      basis = side_by_side(field("basis", adjustments))
    ),
    strata = join_strata(field("strata"), 1 / df), groups = rep(1:2, unlist(field("n"))),
    # That of a correlation with the variance of half the difference.
    df = 4 / sum(1 / df)
  )
}

# Two matrices on the diagonal of one.
side_by_side <- function(two) {
  padding <- function(rows, columns) matrix(0, nrow(two[[rows]]), ncol(two[[columns]]))
  rbind(cbind(two[[1L]], padding(1L, 2L)), cbind(padding(2L, 1L), two[[2L]]))
}

# No row leaves its group. The smaller group has the more `weight` in a difference.
join_strata <- function(two, weights) {
  first <- two[[1L]]
  second <- two[[2L]]
  list(
    stratum = c(first$stratum, second$stratum + max(first$stratum)),
    depth = c(first$depth, second$depth),
    start = c(first$start, second$start + length(first$subjects)),
    subjects = c(first$subjects, second$subjects + max(first$subjects)),
    shrinkage = stats::weighted.mean(c(first$shrinkage, second$shrinkage), weights),
    splitting = stats::weighted.mean(c(first$splitting, second$splitting), weights)
  )
}
