# Designs whose shared causes must not pass for a relation. bench/scca.R measures the sizes.
skip_on_cran()

analyse <- function(study, ...) {
  force(study)
  withr::with_seed(1, run_scca(study, resamples = 255, relations = 0, ...))
}

numbers <- function(fit) fit[c("p.values", "estimate", "conf.int", "pairs")]

# The smallest p-value that 255 resamples allow is 1/256.
expect_false_yes <- function(fit) testthat::expect_lt(fit$p.value, 0.01)
expect_no_false_yes <- function(fit) {
  testthat::expect_gt(fit$p.value, 0.01)
  testthat::expect_true(fit$diagnostics$reliable)
}

test_that("a curved effect is fitted as a curve, and is a warning if it is not", {
  set.seed(1)
  for (effect in c("levels_off", "u_shaped")) {
    study <- draw_curved(effect, 100, 30)
    fit <- expect_silent(analyse(study))
    expect_no_false_yes(fit)
    expect_match(printed(fit), "fitted as curves: .* \\([0-9]+ degrees of freedom\\)")
    expect_warning(straight <- analyse(study, curves = FALSE), "Leave `curves` at TRUE")
    expect_false_yes(straight)
    expect_equal(straight$diagnostics$problems, "curve")
  }
})

test_that("a curve is a set of covariates that the user could have passed", {
  set.seed(1)
  study <- draw_curved("u_shaped", 100, 30)
  fit <- analyse(study)
  study$covariates <- prepared(study$x, study$y, study$covariates)$design$covariates
  expect_equal(ncol(study$covariates), 1 + fit$data$curves$df)
  found <- function(fit) list(fit$estimate, fit$pairs$correlation, fit$pairs$statistic)
  expect_equal(found(analyse(study, curves = FALSE)), found(fit))
})

test_that("straight effects get few degrees of freedom, and a clear curve in one table gets some", {
  set.seed(1)
  added <- function(study) {
    design <- prepared(study$x, study$y, study$covariates)$design
    ncol(design$covariates) - ncol(design$slopes)
  }
  expect_lte(mean(replicate(30, added(draw_null("normal", 80, 20, 2)))), 2)
  expect_gte(added(within(draw_curved("u_shaped", 80, 20), y[] <- rnorm(y))), 1)
})

test_that("a curve in one column of each wide table is found", {
  set.seed(1)
  age <- runif(100)
  study <- null_studies$normal(100, 400)
  for (side in c("x", "y")) study[[side]][, 7] <- study[[side]][, 7] + 30 * (age - 0.5)^2
  expect_equal(analyse(c(study, list(covariates = age)))$significant_pairs, 0)
})

test_that("covariates that act together get one curve, and a logarithm needs none", {
  set.seed(1)
  fits <- replicate(10, simplify = FALSE, {
    z <- draw_block("normal", 150, 2)
    analyse(two_tables(\() draw_block("normal", 150, 30) + z[, 1] * z[, 2], covariates = z))
  })
  expect_lte(sum(vapply(fits, `[[`, 0, "p.value") <= 0.05), 2)
  for (fit in fits) expect_true(any(fit$data$curves$joint) && fit$diagnostics$reliable)
  logged <- analyse(draw_curved("logarithm", 200, 40, 2))
  expect_no_false_yes(logged)
  expect_match(printed(logged), "logarithms for those of x and y")
})

test_that("seasons, and what additive factors leave beside zeros, are fitted in wide tables", {
  set.seed(1)
  for (kind in c("seasons", "four_factors")) {
    study <- leftover_studies[[kind]](400)
    fit <- expect_silent(analyse(study, counts = "none"))
    expect_no_false_yes(fit)
    expect_equal(fit$data$curves$joint, kind == "four_factors")
    expect_false_yes(quietly(analyse(study, counts = "none", curves = FALSE)))
  }
})

test_that("a drift that is reset gets steps where it is, also in new samples", {
  set.seed(1)
  study <- leftover_studies$reset_drift(200)
  fit <- analyse(study)
  expect_no_false_yes(fit)
  expect_match(printed(fit), "fitted as curves: covariates1, with 2 steps")
  steps <- with_curves(cbind((c(49.9, 50.1, 99.9, 100.1) - 1.5) / 149), fit$model$curves)[, -1]
  expect_equal(rowSums(steps[, 1:2]), c(0, 1, 1, 2))
  expect_equal(predict(fit, study$x, study$y, study$covariates), predict(fit), ignore_attr = TRUE)
})

test_that("the pooled fit of a direction is that of the clean Gram matrix", {
  set.seed(1)
  study <- add_confounders(draw_own_factors(30, spread = 0.5, subjects = unequal_subjects(100)), 2)
  found <- prepared(study$x, study$y, study$covariates, study$subjects, curves = FALSE)
  table <- found$tables$x
  hat <- tcrossprod(found$design$basis)
  directions <- oracle_basis((diag(100) - hat) %*% noise(100, 5))
  sets <- list(directions = directions, first = c(1, 1, 4), last = c(1, 3, 5))
  sets$units <- study$subjects
  sets$weights <- chance_weights(sets, found$design)
  sets$freedom <- 97
  engine <- new_engine(2, FALSE)
  fits <- column_misfit(table, sets, c(1, 3, 2), engine)$fits
  pooled <- pooled_misfit(table$grams$plain, table, sets, fits, engine)
  clean <- oracle_gram(tcrossprod(table$values), hat, study$subjects)
  forms <- diag(t(directions) %*% clean %*% directions)
  expect_equal(pooled$excess, c(forms[1], sum(forms[1:3]), sum(forms[4:5])))
})

test_that("among many samples, a first look at some finds a curve and spares a straight line", {
  set.seed(1)
  curved <- function(study) length(prepared(study$x, study$y, study$covariates)$design$curves)
  expect_gt(curved(draw_curved("u_shaped", 3000, 20)), 0)
  expect_equal(curved(draw_null("normal", 3000, 20, 1)), 0)
  # A step is placed among all of them, and a curve that is not fitted is still a warning.
  run <- 1:3000 + 0.5
  stepped <- two_tables(function() draw_block("normal", 3000, 20) + 2 * (run > 1234))
  design <- prepared(stepped$x, stepped$y, run)$design
  expect_identical(sum(with_curves(design$slopes, design$curves[1])[, 2]), 3000 - 1233)
  bent <- draw_curved("u_shaped", 3000, 20)
  expect_warning(with(bent, prepared(x, y, covariates, curves = FALSE)), "adjustment misses")
})

test_that("a covariate that raises all of a wide table's counts is not taken for depth", {
  set.seed(1)
  study <- draw_curved("counts", 100, 1000, 2)
  problems <- function(study) quietly(with(study, prepared(x, y, covariates)))$problems
  expect_length(problems(study), 0)
  depth <- exp(rnorm(100, sd = 0.3))
  study[c("x", "y")] <- lapply(study[c("x", "y")], function(counts) round(counts * depth))
  expect_identical(problems(study), "depth")
})

test_that("a curve that the samples cannot afford is a warning, which a narrower range ends", {
  set.seed(1)
  age <- sort(runif(60))
  others <- draw_block("normal", 60, 29)
  late <- 9 * pmax(age - 0.75, 0) + 60 * pmax(age - 0.9, 0)
  study <- two_tables(function() draw_block("normal", 60, 40) + late)
  expect_warning(analyse(c(study, list(covariates = cbind(age, others)))), "narrower range")
  young <- lapply(c(study, list(covariates = cbind(age, others))), \(rows) rows[age < 0.75, ])
  expect_true(expect_silent(analyse(young))$diagnostics$reliable)
})

test_that("small blocks do not look like a curve, and do not hide one", {
  set.seed(1)
  flagged <- function(bend) {
    data <- draw_confounded(120, 20, 2, blocks = 60)
    tables <- lapply(data[c("x", "y")], `+`, bend * data$z[, 1]^2)
    test <- quietly(scca_permtest(
      tables$x, tables$y,
      permutations = 19, covariates = data$z, blocks = data$blocks
    ))
    "curve" %in% test$diagnostics$problems
  }
  expect_false(any(replicate(5, flagged(0))))
  expect_true(flagged(1))
})

test_that("the published tests keep their numbers beside a curve, and are not reliable", {
  set.seed(1)
  study <- draw_curved("u_shaped", 100, 30)
  residuals <- lapply(study[c("x", "y")], \(values) resid(lm(values ~ ., study$covariates)))
  for (test in list(sccatest, scca_permtest)) {
    warnings <- capture_warnings(fit <- test(study$x, study$y, 2, covariates = study$covariates))
    expect_match(warnings, "Use scca\\(\\), which fits a curve", all = FALSE)
    expect_true("curve" %in% fit$diagnostics$problems && !fit$diagnostics$reliable)
    expect_equal(fit$sample_estimate, scca_search(residuals$x, residuals$y, 2)$tau)
  }
  path <- quietly(scca_path(study$x, study$y, 1:2, covariates = study$covariates))
  expect_equal(path$reliable, c(FALSE, FALSE))
})

test_that("predict() repeats the curves, the logarithms and the depth", {
  set.seed(1)
  counts <- draw_counts("proportions", 150, 40, 200, dominant = TRUE)
  curved <- list(draw_curved("counts", 120, 20, 2), draw_curved("logarithm", 200, 30, 2))
  for (study in c(curved, list(counts))) {
    fit <- quietly(run_scca(study, resamples = 1, counts = if (is.null(study$covariates)) "x"))
    expect_gt(nrow(fit$data$curves) + sum(fit$data$logged) + length(fit$data$counts), 0)
    rows <- lapply(study, function(values) values[3:9, , drop = FALSE])
    for (type in c("selected", "relations")) {
      expect_equal(
        predict(fit, rows$x, rows$y, rows$covariates, type = type),
        lapply(predict(fit, type = type), function(scores) scores[3:9, , drop = FALSE]),
        ignore_attr = TRUE, tolerance = if (type == "selected") 1e-8 else 0.05
      )
    }
  }
  expect_refusal(predict(fit, y = counts$y), "depth of `x`.*Pass both")
})

test_that("two parts of one composition draw a warning, and its remedy works", {
  set.seed(1)
  whole <- 100 * prop.table(exp(draw_block("normal", 80, 20) + rep(c(3, 0), c(80, 19 * 80))), 1)
  study <- list(x = round(whole[, 1:10], 3), y = round(whole[, 11:20], 3))
  expect_all_warn("add up to 100.*one composition", study$x, study$y)
  expect_false_yes(quietly(analyse(study)))
  apart <- lapply(c(x = "pass (x.*) and", y = "and (y /.*)[.]"), function(pattern) {
    follow_advice(analyse(study), pattern, x = study$x, y = study$y)
  })
  expect_no_false_yes(expect_silent(analyse(apart)))
})

test_that("the unit of nested or crossed subjects is what is independent of all others", {
  set.seed(1)
  sheet <- data.frame(family = rep(1:20, each = 6), person = rep(1:2, 60))
  sheet$name <- paste(sheet$family, sheet$person)
  # A home joins one person each of two families.
  sheet$home <- ifelse(sheet$person == 1, (sheet$family + 1) %/% 2, sheet$name)
  study <- two_tables(function() {
    draw_block("normal", 20, 20)[sheet$family, ] + draw_block("normal", 120, 20)
  })
  by <- function(subjects, ...) analyse(c(study, list(subjects = subjects, data = sheet)), ...)
  expected <- by(~family)
  for (subjects in c(~ family / person, ~ name + family)) {
    expect_equal(numbers(by(subjects)), numbers(expected))
    expect_match(printed(by(subjects)), "of 20 subjects, by family")
  }
  expect_equal(by(~ family + home)$data$subjects, 10)
  expect_equal(by(~ family:person)$data$subjects, 40)
  within <- by(~ family / person, compare = "within")
  expect_equal(within$data$subjects, 20)
  expect_equal(within$sample_estimate, by(~name, compare = "within")$sample_estimate)
  advised <- follow_advice(by(~ family + person), "`subjects = ([^`]*)`")
  expect_equal(numbers(by(advised)), numbers(expected))
})

test_that("a sample that is alone in its group changes nothing", {
  data <- related(80, tau = 0.9)
  batch <- c("c", rep(c("a", "b"), 40)[-1])
  without <- analyse(list(x = data$x[-1, ], y = data$y[-1, ], covariates = batch[-1]))
  for (covariates in list(batch, cbind(batch == "a", batch == "c"))) {
    messages <- capture_messages(fit <- analyse(c(data, list(covariates = covariates))))
    expect_match(messages, "Left out 1 sample.*\"s1\"", all = FALSE)
    expect_equal(numbers(fit), numbers(without))
  }
})

test_that("subjects among the covariates give the changes within them", {
  data <- related(80, tau = 0.9)
  person <- factor(rep(1:40, each = 2))
  time <- rep(c("before", "after"), 40)
  expected <- analyse(c(data, list(covariates = ~time, subjects = person)), compare = "within")
  for (subjects in list(NULL, person)) {
    study <- c(data, list(covariates = ~ person + time, subjects = subjects))
    expect_message(fit <- analyse(study), "\"person\".*changes within")
    expect_equal(numbers(fit), numbers(expected))
    expect_equal(predict(fit, data$x, data$y, data = data.frame(person, time)), predict(fit))
  }
  expect_equal(analyse(c(data, list(covariates = gl(4, 20))))$settings$compare, "all")
})

test_that("the cells of the permutations do not depend on the order of the rows", {
  set.seed(1)
  sheet <- data.frame(site = sample(letters[1:7], 45, TRUE), sex = sample(c("f", "m"), 45, TRUE))
  same_cell <- function(rows) {
    cells <- covariate_cells(sheet[rows, ], 1:45)[order(rows)]
    outer(cells, cells, "==")
  }
  expect_lt(mean(same_cell(1:45)), 0.5)
  for (k in 1:10) expect_identical(same_cell(sample(45)), same_cell(1:45))
})

test_that("the confounders of the studies keep zeros and ties", {
  set.seed(1)
  expect_gt(mean(draw_null("zero_inflated", 100, 20, 3)$x == 0), 0.85)
  expect_setequal(draw_null("genotypes", 100, 20, 3)$y, 0:2)
})
