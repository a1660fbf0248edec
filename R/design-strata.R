# Which rows the permutations of scca() exchange. Rows move in pieces: a piece is a
# subject's rows, or some of them, and trades places only within its stratum.
#   stratum, depth   of each piece; the depth is its count of rows
#   start            where its rows begin among all, when sorted by `subjects`
#   cells            each row's set of like covariates

plan_strata <- function(units, covariates, compare) {
  rows <- seq_along(units)
  if (compare == "within") {
    return(list(
      stratum = units, depth = rep(1L, length(rows)), start = rows, subjects = rows, cells = units
    ))
  }
  cells <- covariate_cells(covariates, units)
  pieces <- cut_into_pieces(tabulate(units), cells[!duplicated(units)])
  c(pieces, list(subjects = units, cells = cells))
}

# Smaller cells would allow too few permutations.
subjects_per_cell <- 8L

# Groups may differ in spread and skew, which permutations within them preserve.
# So each covariate with two values divides the subjects, while the cells stay large.
covariate_cells <- function(covariates, subjects) {
  cells <- rep(1L, length(subjects))
  for (k in seq_len(ncol(covariates))) {
    column <- round(covariates[, k], 9L)
    if (length(unique(column)) != 2L || any(column != column[match(subjects, subjects)])) next
    finer <- combination_numbers(list(cells, column))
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
