# Tables with a known number of relations, for the tests and for bench/.

# For up to three relations: how many variables of each table follow it, and how closely.
relation_kinds <- list(
  broad = list(variables = c(30, 25, 20), slope = c(1, 0.8, 0.7)),
  sparse = list(variables = c(3, 3, 3), slope = c(1.6, 1.4, 1.3)),
  mixed = list(variables = c(40, 10, 2), slope = c(1, 1, 1.6))
)

# Each relation has a factor in each table, and the two correlate by `tie`. A table also has
# a factor of its own, in its last 20 columns. Subjects with several `visits` differ in all
# of these. `best` has the best possible correlations, and `follows` each column's relation.
draw_relations <- function(subjects, count, kind = "broad", width = 100, visits = 1,
                           tie = c(0.95, 0.9, 0.85), signs = sample(c(-1, 1), width, TRUE)) {
  units <- rep(seq_len(subjects), each = visits)
  normal <- function(rows, columns) matrix(stats::rnorm(rows * columns), rows)
  draw <- function(columns) {
    own <- normal(length(units), columns)
    if (visits == 1) own else (own + normal(subjects, columns)[units, ]) / sqrt(2)
  }
  kind <- relation_kinds[[kind]]
  tie <- tie * (1:3 <= count)
  follows <- c(rep(1:3, kind$variables), rep(0L, width - sum(kind$variables) - 20), rep(4L, 20))
  slopes <- outer(1:4, follows, `==`) * c(kind$slope, 0.8) * rep(signs, each = 4)
  first <- draw(4)
  second <- first %*% diag(c(tie, 0)) + draw(4) %*% diag(sqrt(1 - c(tie, 0)^2))
  signal <- kind$variables * kind$slope^2
  list(
    x = first %*% slopes + draw(width), y = second %*% slopes + draw(width),
    subjects = if (visits > 1) units, follows = follows,
    best = sort(tie * signal / (1 + signal), decreasing = TRUE)
  )
}

change_tables <- function(study, change) {
  study[c("x", "y")] <- lapply(study[c("x", "y")], change)
  study
}

with_covariates <- function(study, count = 4) {
  n <- nrow(study$x)
  study$covariates <- cbind(rep_len(0:1, n), matrix(stats::rnorm(n * (count - 1)), n))
  change_tables(study, function(values) {
    values + study$covariates %*% matrix(stats::rnorm(count * ncol(values), sd = 0.4), count)
  })
}

# From 30 to 80% of each column become zeros.
with_zeros <- function(study) {
  change_tables(study, function(values) {
    apply(values, 2L, \(v) expm1(pmax(v - stats::quantile(v, stats::runif(1, 0.3, 0.8)), 0)))
  })
}

# What can befall such tables without adding a relation.
relation_faults <- list(
  none = identity, covariates = with_covariates, zeros = with_zeros,
  zeros_covariates = function(study) with_zeros(with_covariates(study)),
  missing = function(study) {
    change_tables(study, function(values) replace(values, stats::runif(length(values)) < 0.15, NA))
  },
  # The same third of the samples lacks every other column of both tables.
  missing_batch = function(study) {
    change_tables(with_covariates(study), function(values) {
      replace(values, row(values) <= nrow(values) / 3 & col(values) %% 2 == 0, NA)
    })
  },
  unequal_noise = function(study) {
    spread <- exp(stats::rnorm(nrow(study$x), sd = 0.5))
    with_covariates(change_tables(study, function(values) values * spread))
  }
)

# One gradient, which both tables follow in curves.
arch_studies <- list(
  zeros = function(n) with_zeros(draw_relations(n, 1, "mixed", tie = c(1, 0, 0))),
  counts = function(n) {
    gradient <- stats::rnorm(n)
    lapply(c(x = 100, y = 100), function(width) {
      means <- exp(outer(gradient, stats::rnorm(width, sd = 1.5)) - 1)
      matrix(stats::rnbinom(n * width, mu = means, size = 2), n)
    })
  },
  # Each species has its best place along the gradient.
  niches = function(n) {
    gradient <- stats::runif(n, -2, 2)
    lapply(c(x = 100, y = 100), function(width) {
      means <- 5 * exp(-outer(gradient, stats::runif(width, -2.5, 2.5), `-`)^2 / 2)
      matrix(stats::rpois(n * width, means), n)
    })
  },
  # A covariate decides which counts are zero.
  covariate = function(n) {
    causes <- matrix(stats::rnorm(2 * n), n)
    tables <- lapply(c(x = 30, y = 30), function(width) {
      means <- exp(causes %*% matrix(stats::rnorm(2 * width), 2))
      matrix(stats::rnbinom(n * width, mu = means, size = 3), n)
    })
    c(tables, list(covariates = causes[, 2]))
  },
  # Each of three batches has its own limits of detection.
  detection_limit = function(n) {
    gradient <- stats::rnorm(n)
    batch <- gl(3, 1, n)
    tables <- lapply(c(x = 60, y = 60), function(width) {
      values <- outer(gradient, stats::rnorm(width)) + stats::rnorm(n * width)
      pmax(values, matrix(stats::rnorm(3 * width), 3)[batch, ])
    })
    c(tables, list(covariates = batch))
  }
)

# Three groups in a row, of which the middle one has five variables of its own.
draw_three_groups <- function(n, shares, step, width = 25) {
  group <- rep(1:3, diff(round(n * cumsum(c(0, shares)))))
  means <- cbind(outer(step * (group - 2), rep(1, 20)), outer(2.5 * (group == 2), 21:width <= 25))
  list(x = means + stats::rnorm(n * width), y = means + stats::rnorm(n * width))
}

group_studies <- list(
  third_group = function(n) draw_three_groups(n, c(0.3, 0.2, 0.5), 1.5),
  lopsided_groups = function(n) draw_three_groups(n, c(0.1, 0.3, 0.6), 1.5),
  blurred_groups = function(n) draw_three_groups(n, c(0.3, 0.2, 0.5), 0.8, 300)
)

# The relations alone, as if the overall test had found the first.
relations_of <- function(study, count = 5, engine = new_engine(1, FALSE), resamples = 255,
                         p_value = 0) {
  settings <- list(relations = count, conf_level = 0.95, fdr = 0.05, resamples = resamples)
  find_relations(study$tables, study$design, p_value, settings, engine)
}

analyse <- function(study, ..., seed = 1) {
  force(study)
  withr::with_seed(seed, quietly(run_scca(study, resamples = 255, ...)))
}

with_names <- function(study) {
  for (side in c("x", "y")) {
    dimnames(study[[side]]) <- list(
      paste0("s", seq_len(nrow(study[[side]]))), paste0(side, seq_len(ncol(study[[side]])))
    )
  }
  study
}

# One factor, which the first `members` columns of both tables follow by this `slope`.
draw_factor <- function(n, members, slope, widths = c(x = 200, y = 200)) {
  shared <- stats::rnorm(n)
  tables <- lapply(widths, function(width) {
    outer(shared, slope * (seq_len(width) <= members)) + stats::rnorm(n * width)
  })
  c(tables, list(follows = as.integer(seq_len(max(widths)) <= members)))
}

# Of the variables that `found` calls members, as from relations_of(): the share that follow none
# of the `true` relations, and the share of those that do which are named.
member_rates <- function(found, study, follows, true) {
  named <- Map(function(members, table) {
    table$columns[which(members$q_values <= 0.05, arr.ind = TRUE)[, "row"]]
  }, found$members, study$tables)
  real <- which(follows %in% seq_len(true))
  c(
    false = sum(!unlist(named) %in% real) / max(length(unlist(named)), 1),
    power = mean(unlist(lapply(named, function(columns) real %in% columns)))
  )
}
