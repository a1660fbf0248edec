# Which rows the permutations of scca() exchange. Rows move in pieces: a piece is a
# subject's rows, or some of them, and trades places only within its stratum.
#   stratum, depth   of each piece; the depth is its count of rows
#   start            where its rows begin among all, when sorted by `subjects`
#   cells            each row's group of like covariates

plan_strata <- function(study) {
  rows <- seq_len(study$n)
  if (study$compare == "within") {
    return(list(
      stratum = study$units, depth = rep(1L, study$n), start = rows, subjects = rows,
      cells = study$units
    ))
  }
  cells <- covariate_cells(study$design, study$units)
  sizes <- tabulate(study$units)
  c(
    cut_into_pieces(sizes, cells[!duplicated(study$units)]),
    list(subjects = study$units, cells = cells)
  )
}

# Groups may differ in spread and skew, which permutations within them preserve.
# So each covariate with two values divides the subjects, while eight remain to a cell.
covariate_cells <- function(design, subjects) {
  cells <- rep(1L, length(subjects))
  for (k in seq_len(ncol(design))) {
    column <- round(design[, k], 9L)
    if (length(unique(column)) != 2L || any(column != column[match(subjects, subjects)])) next
    finer <- group_numbers(list(cells, column))
    if (8L * max(finer) <= max(subjects)) cells <- finer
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
