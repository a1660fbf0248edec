# Which rows the permutations of scca() exchange. Rows move in pieces: a piece is a
# subject's rows, or some of them, and trades places only within its stratum.
#   stratum, depth   of each piece; the depth is its count of rows
#   start            where its rows begin among all, when sorted by `subjects`
#   shrinkage        the degrees of freedom within the cells, over those that the
#                    covariates leave
#   splitting        the pairs of rows within subjects, over those within pieces

# Permutations `within` subjects exchange single rows, and have the subjects as cells.
plan_strata <- function(units, cells, covariates, within) {
  rows <- seq_along(units)
  df <- freedom(new_adjustment(covariates, cells))
  pieces <- if (within) {
    list(stratum = cells, depth = rep(1L, length(rows)), start = rows, subjects = rows)
  } else {
    c(cut_into_pieces(tabulate(units), cells[!duplicated(units)]), list(subjects = units))
  }
  c(
    pieces,
    shrinkage = df[["before"]] / max(df[["after"]], 1),
    splitting = if (within) 1 else sum(tabulate(units)^2) / sum(pieces$depth^2)
  )
}

# Smaller cells would allow too few permutations.
subjects_per_cell <- 8L

# Groups may differ in spread and skew, which permutations within them preserve. So
# each group of whole subjects divides the cells, while they stay large. The most
# even divisions come first, so that the order of the rows has no say.
covariate_cells <- function(covariates, subjects) {
  first <- match(subjects, subjects)
  grouping <- Filter(\(column) is.character(column) || length(unique(column)) == 2L, covariates)
  divisions <- do.call(c, lapply(unname(as.list(grouping)), function(column) {
    lapply(sort(unique(column), method = "radix"), `==`, column)
  }))
  divisions <- Filter(function(inside) all(inside == inside[first]), divisions)
  smaller <- vapply(divisions, function(inside) min(sum(inside), sum(!inside)), 0L)
  cells <- rep(1L, length(subjects))
  for (inside in divisions[order(-smaller)]) {
    finer <- 2L * cells - inside
    finer <- match(finer, unique(finer))
    if (subjects_per_cell * max(finer) <= max(subjects)) cells <- finer
  }
  cells
}

# Subjects of one size trade places whole, which is exact. So that odd sizes move
# too, the largest joins those that have this share of its rows, and at least the
# next. They move the rows that all of them have, and the rest are pooled again.
like_sizes <- 0.9

cut_into_pieces <- function(sizes, cells) {
  start <- cumsum(sizes) - sizes + 1L
  strata <- list()
  while (any(sizes > 0L)) {
    pool <- which(sizes > 0L & cells == cells[which.max(sizes)])
    second <- sort(sizes[pool], decreasing = TRUE)[min(2L, length(pool))]
    members <- pool[sizes[pool] >= min(like_sizes * max(sizes), second)]
    depth <- min(sizes[members])
    strata[[length(strata) + 1L]] <- cbind(length(strata) + 1L, depth, start[members])
    sizes[members] <- sizes[members] - depth
    start[members] <- start[members] + depth
  }
  pieces <- do.call(rbind, strata)
  list(stratum = pieces[, 1L], depth = pieces[, 2L], start = pieces[, 3L])
}
