# The data of bench/scca.R. The simulated nulls are in tests/testthat/helper-studies.R.

# Each setting meets each sample size and each number of covariates. Independent
# samples also get the hardest corner, with 10 covariates in 40 rows.
size_cells <- function() {
  settings <- grid(setting = names(null_studies), compare = c("all", "within", "between"))
  repeated <- startsWith(settings$setting, "repeated")
  settings <- settings[repeated | settings$compare == "all", ]
  cells <- do.call(rbind, lapply(seq_len(nrow(settings)), function(k) {
    independent <- !startsWith(settings$setting[k], "repeated")
    # Ten subjects' means leave no room for covariates.
    turn <- if (settings$compare[k] == "between") 0 else if (independent) k %% 2 else k %% 3
    covariates <- c(0, 3, 10)[(0:2 + turn) %% 3 + 1]
    data.frame(
      settings[k, ],
      n = c(40, 100, 200, if (independent) 40), covariates = c(covariates, if (independent) 10),
      p = 100, transform = "rank", row.names = NULL
    )
  }))
  more <- function(setting, p, transform, n = 100, covariates = 3) {
    data.frame(setting, compare = "all", n, covariates, p, transform)
  }
  # The settings that come nearest to the level get every combination.
  hardest <- merge(
    data.frame(
      setting = c("noise_by_sample", "batch_gaps", "repeated_zeros", "repeated_drifting"),
      compare = c("all", "all", "all", "within")
    ),
    grid(n = c(40, 100, 200), covariates = c(0, 3, 10), p = 100, transform = "rank")
  )
  unique(rbind(
    more("zero_inflated", 1000, "rank"), more("repeated_zeros", 100, "rank", 600, 0),
    more(c("t3", "log_normal"), 100, "none"), cells, hardest
  ))
}

real_study <- function(name) {
  real_studies[[name]](function(file) file.path(Sys.getenv("SCCATEST_DATA"), file))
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

# Each has 100 rows and 40 columns, and takes whether the first columns are related.
awkward_settings <- list(
  # The other columns are non-zero in 1 to 20% of the samples.
  zeros = function(related) {
    data <- two_tables(function() {
      present <- stats::runif(4000) < rep(stats::runif(40, 0.01, 0.2), each = 100)
      present * draw_block("log_normal", 100, 40)
    })
    data$x[, 1] <- stats::rnorm(100)
    data$y[, 1] <- stats::rnorm(100) + 0.7 * related * data$x[, 1]
    data
  },
  within = function(related) {
    data <- repeated_samples(100, 40)
    change <- data$x[, 1] - stats::ave(data$x[, 1], data$subjects)
    data$y[, 1] <- data$y[, 1] + 0.8 * related * change
    data
  },
  gaps = function(related) {
    data <- two_tables(function() draw_block("normal", 100, 40))
    data$y[, 1] <- data$y[, 1] + 0.6 * related * data$x[, 1]
    lapply(data, function(values) replace(values, stats::runif(4000) < 0.1, NA))
  }
)

# Each takes a function that draws n rows of a model, and keeps its true strength.
coverage_data <- list(
  normal = function(draw) draw(500),
  log_normal = function(draw) lapply(draw(500)[c("x", "y")], exp),
  covariates = function(draw) add_confounders(draw(500)[c("x", "y")], 10),
  repeated = function(draw) {
    subjects <- unequal_subjects(500)
    tables <- Map(\(own, shared) own + shared[subjects, ], draw(500)[1:2], draw(max(subjects))[1:2])
    c(tables, list(subjects = subjects))
  }
)

coverage_cells <- function() {
  models <- function(p, tau, data) {
    cells <- grid(data = data, p = p, model = c("N", "A1", "A2"), tau = tau)
    cells[(cells$model == "N") == (cells$tau == 0), ]
  }
  rbind(
    models(c(10, 100, 1000), c(0, 0.2, 0.4, 0.6, 0.8), "normal"),
    models(100, c(0.4, 0.8), c("log_normal", "covariates", "repeated"))
  )
}

# Complete, and not one value in nine samples of ten.
usable_columns <- function(table) {
  values <- unname(as.matrix(table))
  values[, apply(values, 2, \(v) !anyNA(v) && max(table(v)) < 0.9 * length(v))]
}
