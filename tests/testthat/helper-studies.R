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
repeated_samples <- function(n, p, family = "normal", drift = FALSE,
                             subjects = unequal_subjects(n)) {
  force(subjects)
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

# Adds `count` covariates that act on every column of both tables. With subjects, they
# vary within and between.
add_confounders <- function(study, count) {
  z <- draw_covariates(nrow(study$x), count, study$subjects)
  for (side in c("x", "y")) {
    values <- study[[side]]
    tied <- anyDuplicated(stats::na.omit(c(values))) > 0
    study[[side]] <- if (tied) tilt_values(values, z) else shift_values(values, z)
  }
  covariates <- data.frame(z)
  covariates$group <- study$group
  study$group <- NULL
  if (ncol(covariates) > 0) study$covariates <- covariates
  study
}

draw_covariates <- function(n, count, subjects = NULL) {
  z <- draw_block("normal", n, count)
  if (is.null(subjects)) {
    return(z)
  }
  (z + draw_block("normal", n, count)[subjects, , drop = FALSE]) / sqrt(2)
}

# Each effect is linear, and about as large as a normal error.
shift_values <- function(values, z) values + z %*% draw_block("normal", ncol(z), ncol(values))

# A shift would remove zeros and ties. So each value is the larger or the smaller of
# two, with a chance from 0 to 1 that two of the covariates set.
tilt_values <- function(values, z) {
  if (ncol(z) == 0) {
    return(values)
  }
  follow <- function() {
    signs <- rep(sample(c(-1, 1), ncol(values), TRUE), each = nrow(values))
    stats::pnorm(signs * z[, sample.int(ncol(z), ncol(values), TRUE)])
  }
  other <- values[, c(2:ncol(values), 1)]
  larger <- stats::runif(length(values)) < (follow() + follow()) / 2
  ifelse(matrix(larger, nrow(values)), pmax(values, other), pmin(values, other))
}

draw_null <- function(setting, n, p, covariates = 0) {
  add_confounders(null_studies[[setting]](n, p), covariates)
}

# How a covariate acts. Each takes `z`, whose columns are uniform, and the `errors` of
# a table, and gives that table.
curved_effects <- list(
  straight = function(z, errors) shift_values(errors, 3 * z),
  nearly_exact = function(z, errors) shift_values(errors > 2, 3 * z),
  levels_off = function(z, errors) {
    age <- 100 * stats::qexp(z)
    shift_values(errors, 4 * age / (40 + age))
  },
  u_shaped = function(z, errors) shift_values(errors, 12 * (z - 0.5)^2),
  logarithm = function(z, errors) exp(shift_values(errors / 2, 3 * z) + 3 * rowSums(z)),
  counts = function(z, errors) {
    mean <- exp(1 + shift_values(errors / 2, 3 * (z - 0.5)))
    matrix(stats::rnbinom(length(mean), size = 2, mu = mean), nrow(z))
  }
)

# With `repeated` samples, the first covariate is a property of the subject. The
# covariate that levels off is as skewed as an exponential.
draw_curved <- function(effect, n, p, count = 1, repeated = FALSE) {
  study <- if (repeated) repeated_samples(n, p) else null_studies$normal(n, p)
  z <- draw_covariates(n, count, study$subjects)
  if (repeated) z[, 1] <- z[match(study$subjects, study$subjects), 1]
  z <- stats::pnorm(z)
  study[c("x", "y")] <- lapply(study[c("x", "y")], curved_effects[[effect]], z = z)
  c(study, list(covariates = data.frame(if (effect == "levels_off") stats::qexp(z) else z)))
}

# Reads of p taxa at this `depth`. A `dominant` one has most of them. `shift` is added
# to the logarithm of the abundances.
draw_taxa <- function(depth, p, dominant = FALSE, shift = 0) {
  n <- length(depth)
  typical <- c(if (dominant) 7 else 1, stats::rnorm(p - 1, sd = 2))
  abundance <- exp(draw_block("normal", n, p) + rep(typical, each = n) + shift)
  matrix(stats::rpois(n * p, depth * abundance / rowSums(abundance)), n)
}

count_forms <- list(
  whole = identity,
  # As from an aligner that splits some reads between taxa.
  fractional = function(counts) counts * pmin(1, stats::runif(length(counts), 0.5, 1.5)),
  proportions = function(counts) counts / pmax(rowSums(counts), 1)
)

# Two tables whose samples have the same depth, of about `reads`. If `related`, the first
# taxon of each follows one signal. It is the one that may be `dominant`.
draw_counts <- function(form, n, p, reads, dominant = FALSE, related = FALSE) {
  depth <- reads * exp(stats::rnorm(n, sd = 1.2))
  shift <- related * outer(1.5 * stats::rnorm(n), seq_len(p) == 1)
  two_tables(function() count_forms[[form]](draw_taxa(depth, p, dominant, shift)))
}

# Each takes a function that draws columns, and gives two tables with a relation of its kind.
common_relations <- list(
  none = function(draw, p) two_tables(function() draw(p)),
  sparse = function(draw, p) {
    x <- draw(p)
    list(x = x, y = draw(p) + 1.5 * x * (col(x) <= 5))
  },
  broad = function(draw, p) {
    factor <- c(draw(1))
    two_tables(function() draw(p) + outer(factor, seq(-1, 1.5, length.out = p)))
  }
)

# Groups of these `sizes` with one `relation`. The later groups lie higher, spread more and
# are more skewed. `subjects` may be "nested" in the groups or be in "both".
draw_groups <- function(relation, sizes, p, covariates = 0, subjects = "none") {
  groups <- rep(seq_along(sizes), sizes)
  people <- switch(subjects,
    nested = paste(groups, (sequence(sizes) - 1) %/% 3),
    both = sequence(sizes)
  )
  if (!is.null(people)) people <- match(people, unique(people))
  draw <- function(width) draw_covariates(length(groups), width, people)
  study <- common_relations[[relation]](draw, p)
  z <- draw(covariates)
  study <- lapply(study, function(values) {
    values <- shift_values(values, z / 2)
    values[groups > 1, ] <- (groups * (5 + exp(values / 2)))[groups > 1, ]
    values
  })
  c(study, list(groups = letters[groups], subjects = people, covariates = if (covariates > 0) z))
}

run_difference <- function(study, ...) {
  x <- study$x
  y <- study$y
  scca_difference(x, y, study$groups, study$covariates, study$subjects, study$data, ...)
}
