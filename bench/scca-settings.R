# The data of bench/scca.R. The simulated nulls are in tests/testthat/helper-studies.R.

at_both_widths <- function(cells) rbind(cbind(cells, p = 50), cbind(cells, p = 1000))

curve_cells <- function() {
  effects <- c("levels_off", "u_shaped", "logarithm", "counts")
  cells <- function(effect, covariates, repeated = FALSE, related = FALSE) {
    grid(effect = effect, covariates = covariates, repeated = repeated, related = related)
  }
  nulls <- rbind(cells(effects, 1:2, c(FALSE, TRUE)), cells(c("nearly_exact", "counts"), 3))
  rbind(cbind(cells("straight", c(2, 5), related = TRUE), p = 50), at_both_widths(nulls))
}

# The settings that come nearest to the level are run at the default number of resamples.
# All take turns at the numbers of covariates, and tied data always get some.
size_cells <- function() {
  cells <- function(setting, n, covariates, compare = "all", transform = "rank", resamples = 255) {
    data.frame(setting, compare, n, covariates, transform, resamples)
  }
  tied <- c(
    "zero_inflated", "negative_binomial", "rare_binary", "genotypes", "counts_by_group",
    "binary_by_group", "zeros_by_group", "repeated_zeros"
  )
  repeated <- grep("^repeated", names(null_studies), value = TRUE)
  others <- setdiff(names(null_studies), tied)
  hardest <- c("noise_by_sample", "batch_gaps", "repeated_zeros", "repeated_drifting")
  compare <- c("all", "all", "all", "within")
  at_both_widths(rbind(
    cells(tied, c(100, 200), c(3, 3, 10, 10)),
    cells(others, 100, rep_len(c(3, 10, 0), length(others))),
    cells(repeated, 100, c(3, 0), "within"), cells(repeated[3:4], 200, c(0, 3), "between"),
    cells(hardest, 40, 0, compare), cells("zero_inflated", 40, 10),
    cells("log_normal", 100, 3, transform = "none"),
    cells(hardest, c(100, 100, 200, 100), c(0, 3, 0, 0), compare, resamples = 999)
  ))
}

shuffled_within <- function(study, groups) {
  x <- unname(as.matrix(study$x))
  y <- unname(as.matrix(study$y))
  groups <- factor(groups)
  function() {
    rows <- order(groups, sample(length(groups)))[order(order(groups))]
    list(x = x, y = y[rows, ], covariates = groups)
  }
}

# The x of half the infants meets the y of the others, visit by visit, and both ages
# are covariates. Infants with like numbers of visits are matched, to lose few.
other_infants <- function(study) {
  sheet <- study$data[rownames(study$x), ]
  x <- unname(as.matrix(study$x))
  y <- unname(as.matrix(study$y))
  visits <- split(order(sheet$Age), sheet$Subject[order(sheet$Age)])
  function() {
    matched <- matrix(order(-lengths(visits) - stats::runif(length(visits), 0, 3))[1:18], 2)
    rows <- do.call(rbind, lapply(1:9, function(k) {
      two <- visits[sample(matched[, k])]
      kept <- seq_len(min(lengths(two)))
      cbind(two[[1]][kept], two[[2]][kept], k)
    }))
    list(
      x = x[rows[, 1], ], y = y[rows[, 2], ], subjects = unname(rows[, 3]),
      covariates = matrix(sheet$Age[rows[, 1:2]], ncol = 2)
    )
  }
}

# Each takes the study, and returns a function that draws a null from it.
real_nulls <- list(
  gbm = function(study) shuffled_within(study, study$covariates),
  liver = function(study) shuffled_within(study, study$data$Treatment.Group),
  kim = function(study) shuffled_within(study, study$data[rownames(study$x), "Study.Group"]),
  multidrug = function(study) shuffled_within(study, study$covariates),
  kostic = other_infants
)

# Each takes a function that draws n rows of a model, and keeps its true strength.
coverage_data <- list(
  normal = function(draw, n) draw(n),
  log_normal = function(draw, n) lapply(draw(n)[c("x", "y")], exp),
  covariates = function(draw, n) add_confounders(draw(n)[c("x", "y")], if (n < 500) 3 else 10),
  repeated = function(draw, n) {
    subjects <- unequal_subjects(n)
    tables <- Map(\(own, shared) own + shared[subjects, ], draw(n)[1:2], draw(max(subjects))[1:2])
    c(tables, list(subjects = subjects))
  }
)

coverage_cells <- function() {
  models <- function(p, tau, data, n = 500) {
    cells <- grid(data = data, n = n, p = p, model = c("N", "A1", "A2"), tau = tau)
    cells[(cells$model == "N") == (cells$tau == 0), ]
  }
  rbind(
    models(c(10, 100, 1000), c(0, 0.2, 0.4, 0.6, 0.8), "normal"),
    models(100, c(0.4, 0.8), c("log_normal", "covariates", "repeated")),
    models(100, c(0, 0.4, 0.8), c("normal", "covariates", "repeated"), c(40, 100))
  )
}

# Complete, and not one value in nine samples of ten.
usable_columns <- function(table) {
  values <- unname(as.matrix(table))
  values[, apply(values, 2, \(v) !anyNA(v) && max(table(v)) < 0.9 * length(v))]
}
