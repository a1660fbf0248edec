# The studies that bench/speed.R times. Each is a list of the arguments of a call.

normal <- function(n, p) matrix(stats::rnorm(n * p), n)

# Twenty columns of each table share a factor. With several `visits`, half of each column's
# variance lies between subjects. `batches` and a curve in age replace the five covariates.
draw_study <- function(n, p, q, visits = 1, zeros = FALSE, batches = 0) {
  subjects <- rep(seq_len(n / visits), each = visits)
  shared <- stats::rnorm(n)
  batch <- sample(max(batches, 1), n, replace = TRUE)
  age <- stats::runif(n, 20, 80)
  table <- function(width) {
    values <- normal(n, width)
    if (visits > 1) values <- (values + normal(n / visits, width)[subjects, ]) / sqrt(2)
    values[, 1:20] <- values[, 1:20] + 0.7 * shared
    if (batches > 0) {
      curve <- outer(((age - 50) / 20)^2, stats::rnorm(width))
      values <- values + (normal(batches, width)[batch, ] + curve) / 2
    }
    if (zeros) pmax(exp(values) - exp(rep(stats::runif(width, -0.5, 1), each = n)), 0) else values
  }
  c(
    list(x = table(p), y = table(q)),
    list(covariates = if (batches > 0) data.frame(batch = factor(batch), age) else normal(n, 5)),
    if (visits > 1) list(subjects = subjects)
  )
}

draw_tables <- function(n, p, count = 10) {
  tables <- replicate(count, normal(n, p), simplify = FALSE)
  list(tables = stats::setNames(tables, letters[seq_len(count)]), covariates = normal(n, 5))
}

# The tables are related alike in all groups, of `n` samples each.
draw_groups <- function(n, p, count = 10) {
  c(draw_study(n * count, p, p), list(groups = rep(seq_len(count), each = n)))
}

# Samples that are alike if they are near on a map. The same likeness serves as a kinship.
draw_dependent <- function(n, p, argument) {
  study <- draw_study(n, p, p)
  places <- matrix(stats::runif(2 * n), n, dimnames = list(paste0("s", seq_len(n)), NULL))
  alike <- exp(-as.matrix(stats::dist(places)) / 0.05)
  root <- chol(alike)
  for (side in c("x", "y")) {
    study[[side]] <- study[[side]] + crossprod(root, normal(n, p))
    rownames(study[[side]]) <- rownames(places)
  }
  c(study, list(coordinates = places, kinship = alike)[argument])
}
