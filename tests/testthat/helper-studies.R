# Simulated studies with no relation between x and y, given their design. The
# study in bench/ draws from here too. Each takes n rows and p columns, and
# returns the arguments of scca().

two_tables <- function(draw, ...) list(x = draw(), y = draw(), ...)

two_groups <- function(n) factor(rep(c("a", "b"), c(n - n %/% 4, n %/% 4)))

# About four samples for each subject: from one to a dozen or so.
unequal_subjects <- function(n) {
  count <- n %/% 4
  sort(c(seq_len(count), sample.int(count, n - count, TRUE, prob = stats::rexp(count) + 0.3)))
}

# Half of the variance lies between subjects. With a `drift`, each subject's
# values also wander from one sample to the next.
repeated_samples <- function(n, p, family = "normal", drift = FALSE) {
  subjects <- unequal_subjects(n)
  two_tables(subjects = subjects, function() {
    noise <- draw_block(family, n, p)
    if (drift) noise <- (outer(subjects, subjects, "==") & lower.tri(diag(n), TRUE)) %*% noise
    draw_block(family, max(subjects), p)[subjects, ] + noise
  })
}

null_studies <- c(
  lapply(stats::setNames(nm = names(families)), function(family) {
    function(n, p) two_tables(function() draw_block(family, n, p))
  }),
  list(
    noise_by_sample = function(n, p) {
      spread <- exp(stats::rnorm(n, sd = 0.5))
      two_tables(function() draw_block("normal", n, p) * spread)
    },
    noise_by_group = function(n, p) {
      group <- two_groups(n)
      two_tables(function() draw_block("normal", n, p) * c(1, 2)[group], group = group)
    },
    counts_by_group = function(n, p) {
      group <- two_groups(n)
      two_tables(group = group, function() {
        matrix(stats::rnbinom(n * p, size = c(2, 0.5)[group], mu = c(2, 10)[group]), n)
      })
    },
    binary_by_group = function(n, p) {
      group <- two_groups(n)
      two_tables(function() matrix(stats::rbinom(n * p, 1, c(0.05, 0.4)[group]), n), group = group)
    },
    zeros_by_group = function(n, p) {
      group <- two_groups(n)
      two_tables(group = group, function() {
        stats::rbinom(n * p, 1, c(0.05, 0.3)[group]) * draw_block("log_normal", n, p)
      })
    },
    repeated_unequal = function(n, p) repeated_samples(n, p),
    repeated_skewed = function(n, p) repeated_samples(n, p, "log_normal"),
    repeated_drifting = function(n, p) repeated_samples(n, p, drift = TRUE),
    # As in a microbiome: a quarter of the subjects carry each taxon, most of the time.
    repeated_zeros = function(n, p) {
      subjects <- unequal_subjects(n)
      two_tables(subjects = subjects, function() {
        carried <- matrix(stats::runif(max(subjects) * p) < 0.25, ncol = p)[subjects, ]
        carried * (stats::runif(n * p) < 0.7) * draw_block("log_normal", n, p)
      })
    },
    # A fifth of the samples lack half of their values, in both tables.
    shared_gaps = function(n, p) {
      gaps <- matrix(stats::runif(n * p), n) < 0.5 * (stats::runif(n) < 0.2)
      two_tables(function() replace(draw_block("normal", n, p), gaps, NA))
    },
    # Half of the columns of both tables lack a third of the samples.
    batch_gaps = function(n, p) {
      gaps <- outer(seq_len(n) <= n / 3, seq_len(p) <= p / 2, "&")
      two_tables(function() replace(draw_block("normal", n, p), gaps, NA))
    }
  )
)

# Adds `count` covariates, each with a linear effect on every column of both tables
# about as large as a normal error. With subjects, they vary within and between.
add_confounders <- function(study, count) {
  n <- nrow(study$x)
  z <- draw_block("normal", n, count)
  if (!is.null(study$subjects)) {
    z <- (z + draw_block("normal", n, count)[study$subjects, , drop = FALSE]) / sqrt(2)
  }
  for (side in c("x", "y")) {
    study[[side]] <- study[[side]] + z %*% draw_block("normal", count, ncol(study[[side]]))
  }
  covariates <- data.frame(z)
  covariates$group <- study$group
  study$group <- NULL
  if (ncol(covariates) > 0) study$covariates <- covariates
  study
}

draw_null <- function(setting, n, p, covariates = 0) {
  add_confounders(null_studies[[setting]](n, p), covariates)
}
