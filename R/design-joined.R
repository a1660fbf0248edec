# The designs of two groups as one, with the rows of the second below those of the
# first. It has what the test of any relation reads of a design.

# `units` has each group's rows' units, by numbers that hold across the groups.
join_designs <- function(designs, units) {
  first <- designs[[1L]]
  field <- function(name) lapply(designs, `[[`, name)
  df <- unlist(field("df"))
  joined <- unlist(units, use.names = FALSE)
  list(
    n = length(joined), units = match(joined, unique(joined)), subjects = first$subjects,
    compare = if ("within" %in% field("compare")) "within" else first$compare,
    basis = side_by_side(field("basis")),
    # That of a correlation with the variance of half the difference.
    df = 4 / sum(1 / df), strata = join_strata(field("strata"), 1 / df)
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
    shrinkage = stats::weighted.mean(c(first$shrinkage, second$shrinkage), weights)
  )
}
