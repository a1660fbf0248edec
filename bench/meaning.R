# What a relation means, for docs/validation.md: its held-out scores, its members, its explained
# shares and its outcomes.
#
#   Rscript bench/meaning.R [scores] [members] [outcomes] [sets] [seeds]
#
# With no argument it runs every part. Each resumes from bench/results. `sets` and `seeds` take the
# real studies from the folder SCCATEST_DATA. `outcomes` needs survival, and `sets` needs limma.
source("bench/study.R")
source("bench/real.R")
helpers <- new.env(parent = asNamespace("sccatest"))
for (name in c("data", "relations", "real")) {
  sys.source(paste0("tests/testthat/helper-", name, ".R"), helpers)
}
invisible(list2env(as.list(helpers), globalenv()))
core <- asNamespace("sccatest")

noise <- function(rows, columns) matrix(rnorm(rows * columns), rows)

# Scores ----

score_studies <- list(
  unrelated = function(n) draw_factor(n, 0, 0),
  unrelated_factors = function(n) draw_relations(n, 0),
  faint = function(n) draw_factor(n, 15, 0.4, c(x = 90, y = 500)),
  broad_weak = function(n) draw_factor(n, 50, 0.25),
  broad = function(n) draw_factor(n, 50, 0.5),
  sparse = function(n) draw_factor(n, 4, 0.9),
  own_factors = function(n) draw_relations(n, 1, tie = c(0.6, 0, 0))
)

# The default call on 100 samples, and its weights on 1,000 new ones.
measure_scores <- function(cell) {
  study <- score_studies[[cell$study]](1100)
  old <- lapply(study[c("x", "y")], function(values) values[1:100, ])
  new <- lapply(study[c("x", "y")], function(values) values[-(1:100), ])
  fit <- quietly(scca(old$x, old$y, resamples = 511))
  first <- function(...) lapply(quietly(predict(fit, ...)), function(all) all[, 1])
  agreement <- function(scores) cor(scores$x, scores$y)
  fresh <- first(new$x, new$y, type = "relations")
  t(c(
    shown = rejects(fit$p.value), reported = fit$relations$correlation[1],
    held_out = agreement(first(type = "held_out")), fitted = agreement(first(type = "relations")),
    new = agreement(fresh), explained = fit$relations$explained_x[1],
    explained_new = mean(cor(new$x, fresh$y)^2) - 1 / 999
  ))
}

# Members ----

# Half of the columns hardly change within a subject, and the others do not differ between them.
draw_traits <- function(subjects, visits) {
  units <- rep(seq_len(subjects), each = visits)
  shared <- rnorm(subjects)[units] + rnorm(length(units), sd = 0.5)
  tables <- lapply(c(x = 200, y = 200), function(width) {
    traits <- noise(subjects, width)[units, ] * rep(c(0, 2), each = length(units))
    scale(traits + noise(length(units), width)) + outer(shared, 0.6 * (1:width <= 20))
  })
  c(tables, list(subjects = units, follows = as.integer(1:200 <= 20)))
}

# Every column resembles itself in neighbouring samples, to its own degree.
along_time <- function(study) {
  study$coordinates <- seq_len(nrow(study$x))
  change_tables(study, function(values) {
    apply(values, 2, function(column) stats::filter(column, runif(1, 0.3, 0.9), "recursive"))
  })
}

# Families of five.
in_families <- function(study) {
  family <- ceiling(seq_len(nrow(study$x)) / 5)
  study$kinship <- (outer(family, family, `==`) + diag(length(family))) / 2
  change_tables(study, function(values) crossprod(chol(study$kinship), values))
}

with_fault <- function(fault, ...) function(n) relation_faults[[fault]](draw_relations(n, ...))
moderate <- c(0.7, 0, 0)

member_studies <- list(
  broad = function(n) draw_factor(n, 50, 0.5),
  broad_strong = function(n) draw_factor(n, 50, if (n < 40) 1.2 else 0.6),
  broad_wide = function(n) draw_factor(n, 100, 0.6, c(x = 2000, y = 300)),
  sparse = function(n) draw_factor(n, 4, if (n < 40) 2 else 0.9),
  broad_zeros = function(n) with_zeros(draw_factor(n, 50, 0.6)),
  sparse_zeros = function(n) with_zeros(draw_factor(n, 4, 1.5)),
  own_factors = with_fault("none", 1, tie = c(0.45, 0, 0)),
  two = with_fault("none", 2),
  three_mixed = with_fault("zeros_covariates", 3, "mixed"),
  covariates = with_fault("covariates", 1, "mixed"),
  missing = with_fault("missing", 1, tie = moderate),
  missing_batch = with_fault("missing_batch", 1, tie = moderate),
  unequal_noise = with_fault("unequal_noise", 1, tie = moderate),
  visits = with_fault("none", 1, visits = 4),
  visits_within = function(n) c(with_fault("zeros", 1, visits = 4)(n), compare = "within"),
  visits_between = function(n) c(with_fault("missing", 1, visits = 3)(n), compare = "between"),
  traits = function(n) draw_traits(n, 8),
  time = function(n) along_time(draw_relations(n, 1, tie = moderate)),
  families = function(n) in_families(draw_relations(n, 1, tie = moderate))
)

member_cells <- read.table(col.names = c("study", "subjects", "true"), text = "
  broad          100 1
  broad_strong    40 1
  broad_strong    15 1
  broad_wide      60 1
  sparse         100 1
  sparse          25 1
  broad_zeros    100 1
  sparse_zeros    60 1
  own_factors    200 1
  two             60 2
  three_mixed    200 3
  covariates      20 1
  missing        100 1
  missing_batch  100 1
  unequal_noise   60 1
  visits          15 1
  visits_within   25 1
  visits_between  40 1
  traits          20 1
  time           120 1
  families       120 1")

# This takes the first relation as shown, which can only add false members.
measure_members <- function(cell) {
  drawn <- member_studies[[cell$study]](cell$subjects)
  rules <- core$scca_rules("rank", c(drawn$compare, "all")[1], "none")
  annotations <- drawn[names(drawn) %in% c("covariates", "subjects", "coordinates", "kinship")]
  engine <- core$new_engine(1, FALSE)
  study <- quietly(core$read_study(drawn$x, drawn$y, annotations, NULL, NULL, rules, engine))
  t(member_rates(relations_of(study), study, drawn$follows, cell$true))
}

# Outcomes ----

censored <- function(risk, leaving = 0) {
  times <- rexp(length(risk), exp(risk))
  ends <- rexp(length(risk), exp(leaving))
  survival::Surv(pmin(times, ends), times < ends)
}

# Each takes what acts on the outcome, the relation's `score`, and the samples' `units`.
outcome_kinds <- list(
  number = function(cause, ...) cause + rnorm(length(cause)),
  skewed_number = function(cause, ...) exp(cause + rnorm(length(cause))),
  two_groups = function(cause, ...) runif(length(cause)) < plogis(2 * cause),
  four_groups = function(cause, ...) {
    factor(max.col(outer(1.5 * cause, c(0, 1, -1, 0.3)) - log(rexp(4 * length(cause)))))
  },
  rare_class = function(cause, ...) rank(-3 * cause - rlogis(length(cause))) <= 8,
  # Its scores spread more, though they are no higher.
  rare_class_by_spread = function(cause, score, ...) {
    rank(-3 * cause - 3 * abs(score) - rlogis(length(cause))) <= 15
  },
  survival = function(cause, ...) censored(1.4 * cause),
  censored_by_score = function(cause, score, ...) censored(1.4 * cause, score),
  subject_number = function(cause, score, units) {
    ave(cause, units) + rnorm(max(units), sd = 0.5)[units]
  },
  subject_group = function(cause, score, units) {
    runif(max(units))[units] < plogis(4 * ave(cause, units))
  }
)

# The p-value of the usual model on the same score. Traits of subjects are fitted on their means.
usual_p_value <- function(outcome, score, age, units) {
  if (anyDuplicated(units)) {
    first <- !duplicated(units)
    return(usual_p_value(outcome[first], ave(score, units)[first], age[first], units[first]))
  }
  if (inherits(outcome, "Surv")) {
    return(coef(summary(survival::coxph(outcome ~ age + score)))["score", 5])
  }
  if (is.logical(outcome)) {
    return(coef(summary(suppressWarnings(glm(outcome ~ age + score, binomial))))["score", 4])
  }
  anova(lm(score ~ age + outcome))["outcome", "Pr(>F)"]
}

# One fit serves 50 outcomes. Age acts on both tables and on every outcome.
measure_outcomes <- function(cell) {
  visits <- if (startsWith(cell$outcome, "subject")) 4 else 1
  study <- draw_relations(if (visits > 1) 40 else 150, 1, visits = visits)
  units <- if (visits > 1) study$subjects else 1:150
  age <- rnorm(max(units))[units]
  study <- change_tables(study, function(values) values + outer(age, rnorm(100, sd = 0.3)))
  fit <- quietly(run_scca(c(study, list(covariates = age)), resamples = 255, relations = 1))
  score <- c(scale(Reduce(`+`, predict(fit, type = "held_out"))))
  t(rowMeans(replicate(50, {
    outcome <- outcome_kinds[[cell$outcome]](0.3 * age + cell$effect * score, score, units)
    rejects(c(
      scca = scca_outcomes(fit, outcome, resamples = 255)$p.value,
      usual = usual_p_value(outcome, score, age, units)
    ))
  })))
}

# Sets of variables ----

# Sinha's metabolites in 20 modules of correlated ones. Each test asks whether a set goes with the
# relation more than the other metabolites do. In `shuffled` there is no relation. In `planted`
# there is one, of 30 further columns, and none of the sets has a part in it.
measure_sets <- function(cell) {
  study <- real_study("sinha")
  normal <- apply(study$y, 2, function(values) qnorm(rank(values) / (length(values) + 1)))
  modules <- cutree(hclust(as.dist(1 - cor(normal)), "ward.D2"), 20)
  sets <- split(seq_along(modules), modules)
  averages(100, function() {
    x <- unname(as.matrix(study$x))[sample(nrow(normal)), ]
    y <- unname(normal)
    if (cell$null == "planted") {
      added <- draw_factor(nrow(y), 30, 0.7, c(x = 30, y = 30))
      x <- cbind(x, added$x)
      y <- cbind(y, added$y)
    }
    fit <- quietly(scca(x, y, resamples = 255, relations = 1, counts = "none"))
    score <- predict(fit, type = "held_out")$x[, 1]
    own <- fit$loadings[fit$loadings$block == "y", ]
    camera <- limma::camera(t(y), sets, cbind(1, score), inter.gene.cor = NA)$PValue
    ranks <- vapply(sets, function(set) {
      inside <- own$position %in% set
      wilcox.test(own$loading[inside], own$loading[!inside], exact = FALSE)$p.value
    }, 0)
    t(c(camera = mean(rejects(camera)), loadings = mean(rejects(ranks))))
  })
}

# Seeds ----

measure_seeds <- function(cell) {
  study <- real_study(cell$study)
  runs <- sapply(1:10, function(seed) {
    set.seed(seed)
    seconds <- system.time(fit <- suppressMessages(quietly(run_scca(study))))[["user.self"]]
    c(
      correlation = fit$relations$correlation[1], relations = fit$significant_relations,
      members = fit$relations$members_x[1] + fit$relations$members_y[1],
      pairs = fit$significant_pairs, seconds = seconds
    )
  })
  data.frame(
    correlation = round(mean(runs[1, ]), 3), sd = round(sd(runs[1, ]), 4),
    least = t(apply(runs[2:4, ], 1, min)), most = t(apply(runs[2:4, ], 1, max)),
    seconds = round(median(runs[5, ]), 1)
  )
}

simulate <- function(cells, part, replicates, once) {
  run_cells(cells, result_file(paste0("meaning-", part)), function(cell) {
    averages(replicates, function() once(cell))
  })
}

run_parts(list(
  scores = function() simulate(grid(study = names(score_studies)), "scores", 30, measure_scores),
  members = function() simulate(member_cells, "members", 100, measure_members),
  outcomes = function() {
    cells <- grid(effect = c(0, 0.22), outcome = names(outcome_kinds))
    cells <- cells[cells$effect == 0 | cells$outcome != "rare_class_by_spread", ]
    run_cells(cells, result_file("meaning-outcomes"), function(cell) {
      averages(if (cell$effect > 0) 10 else 20, function() measure_outcomes(cell))
    })
  },
  sets = function() {
    run_cells(grid(null = c("shuffled", "planted")), result_file("meaning-sets"), measure_sets)
  },
  seeds = function() {
    run_cells(grid(study = names(real_studies)), result_file("meaning-seeds"), measure_seeds)
  }
))
