# Simulated studies in which samples resemble each other for other reasons than a relation. The
# studies in bench/ draw from here too. Each takes p columns, and returns the arguments of scca().

noise <- function(n, p) draw_block("normal", n, p)

# Every column follows the `shape`, to its own degree.
spread_over <- function(shape, p, size = 1) outer(shape, stats::rnorm(p, sd = size))

# What a straight line in the covariates leaves.
leftover_studies <- list(
  four_factors = function(p) {
    z <- matrix(stats::runif(400) < 0.5, 100)
    two_tables(\() pmax(noise(100, p) + (z - 0.5) %*% noise(4, p) * 2, 0), covariates = z)
  },
  six_factors = function(p) {
    z <- matrix(stats::runif(600) < 0.5, 100)
    two_tables(covariates = z, function() {
      matrix(stats::rnbinom(100 * p, size = 2, mu = exp(1 + (z - 0.5) %*% noise(6, p))), 100)
    })
  },
  seasons = function(p) {
    date <- stats::runif(120, 0, 5)
    two_tables(\() noise(120, p) + spread_over(sin(2 * pi * date), p, 0.7), covariates = date)
  },
  reset_drift = function(p) {
    run <- 1:150 + 0.5
    two_tables(\() noise(150, p) + spread_over(run %% 50 / 25, p, 1.5), covariates = run)
  },
  logarithm_few_subjects = function(p) {
    id <- rep(1:25, 4)
    age <- stats::runif(25)[id]
    two_tables(covariates = age, subjects = id, function() {
      exp(outer(3 * age, stats::rnorm(p, 1)) + (noise(25, p)[id, ] + noise(100, p)) / 2)
    })
  }
)

# Each table of 100 samples has three factors of its own, and a quarter of its columns follow a
# shared one with this `loading`. Samples differ in noise by a log-normal factor with this `spread`.
draw_own_factors <- function(p, loading = 0, spread = 0, subjects = NULL) {
  draw <- function(width) draw_covariates(100, width, subjects)
  shared <- c(draw(1))
  scales <- exp(stats::rnorm(100, sd = spread))
  two_tables(subjects = subjects, function() {
    signs <- sample(c(-1, 1), p, TRUE) * (seq_len(p) <= p / 4)
    (draw(p) + 0.7 * draw(3) %*% noise(3, p)) * scales + outer(shared, loading * signs)
  })
}

# A function that draws columns with this covariance.
field <- function(covariance) {
  parts <- eigen(covariance, TRUE)
  root <- parts$vectors * rep(sqrt(pmax(parts$values, 0)), each = nrow(covariance))
  function(p) root %*% noise(nrow(root), p)
}

maps <- list(
  regular = function() as.matrix(expand.grid(1:10, 1:10)) / 10,
  random = function() matrix(stats::runif(200), 100),
  clustered = function() matrix(stats::runif(16), 8)[sample(8, 100, TRUE), ] + 0.03 * noise(100, 2)
)

# A quarter of the columns have each of three ranges, and a quarter none. finish() may change them.
draw_map <- function(p, places = maps$random(), finish = identity, ...) {
  distances <- as.matrix(stats::dist(places))
  fields <- lapply(c(1e-9, 0.03, 0.1, 0.5), function(range) field(exp(-distances / range)))
  two_tables(coordinates = places, ..., function() {
    values <- do.call(cbind, lapply(fields, function(draw) draw(ceiling(p / 4))))
    finish(values[, sample(ncol(values), p)] + 0.5 * noise(nrow(distances), p))
  })
}

# The relatedness of four generations of 25, each with random parents among 6 of the one before.
draw_pedigree <- function() {
  kinship <- diag(100)
  for (child in 26:100) {
    parents <- (child - 1) %/% 25 * 25 - sample(6, 2) + 1
    older <- seq_len(child - 1)
    kinship[child, older] <- kinship[older, child] <- colMeans(kinship[parents, older])
    kinship[child, child] <- 1 + kinship[parents[1], parents[2]] / 2
  }
  kinship
}

one_field <- function(p, likeness, places = maps$random()) {
  draw <- field(likeness(places))
  two_tables(function() draw(p) + 0.5 * noise(100, p), coordinates = places)
}

near_studies <- list(
  regular_map = function(p) draw_map(p, maps$regular()),
  clustered_map = function(p) draw_map(p, maps$clustered()),
  map_of_counts = function(p) {
    draw_map(p, finish = function(values) matrix(stats::rpois(100 * p, exp(values - 1.5)), 100))
  },
  map_with_gaps = function(p) {
    gaps <- outer(stats::runif(100) < 0.3, seq_len(p) <= p / 2, "&")
    draw_map(p, finish = function(values) replace(values, gaps, NA))
  },
  map_with_covariates = function(p) {
    places <- maps$random()
    z <- cbind(places[, 1] + 0.2 * noise(100, 1), noise(100, 1))
    draw_map(p, places, function(values) shift_values(values, z), covariates = z)
  },
  map_of_subjects = function(p) {
    id <- rep(1:25, each = 4)
    draw_map(p, maps$random()[id, ], function(values) values + noise(25, p)[id, ], subjects = id)
  },
  visits_in_time = function(p) {
    id <- sample(rep(1:25, 4))
    draw_map(p, 1:100 / 50, function(values) values + noise(25, p)[id, ], subjects = id)
  },
  map_with_unequal_noise = function(p) {
    scales <- exp(stats::rnorm(100, sd = 0.4))
    draw_map(p, finish = function(values) values + scales * noise(100, p))
  },
  smooth_own_factors = function(p) {
    places <- maps$random()
    draw <- field(exp(-as.matrix(stats::dist(places)) / 0.3))
    two_tables(\() 0.5 * draw(4) %*% noise(4, p) + noise(100, p), coordinates = places)
  },
  very_smooth_map = function(p) one_field(p, \(places) exp(-20 * as.matrix(stats::dist(places))^2)),
  map_with_a_grain = function(p) {
    one_field(p, function(places) exp(-as.matrix(stats::dist(places %*% diag(c(3, 10))))))
  },
  time_series = function(p) {
    memory <- function(column) stats::filter(column, stats::runif(1, 0, 0.9), "recursive")
    two_tables(function() apply(noise(100, p), 2, memory), coordinates = 1:100)
  },
  random_walks = function(p) two_tables(\() apply(noise(100, p), 2, cumsum), coordinates = 1:100),
  pedigree = function(p) {
    kinship <- draw_pedigree()
    draw <- field(kinship)
    two_tables(kinship = kinship, function() {
      pmax(draw(p) * rep(stats::runif(p, 0, 2), each = 100) + 0.5 * noise(100, p), 0)
    })
  },
  independent = function(p) two_tables(function() noise(100, p), coordinates = maps$random())
)

# Adds independent factors, each to its own tenth of the columns of both tables.
plant_factors <- function(study, loading, count = 1) {
  shared <- noise(nrow(study$x), count)
  for (side in c("x", "y")) {
    tenth <- ceiling(10 * seq_len(ncol(study[[side]])) / ncol(study[[side]]))
    study[[side]] <- study[[side]] + loading * shared %*% outer(seq_len(count), tenth, "==")
  }
  study
}
