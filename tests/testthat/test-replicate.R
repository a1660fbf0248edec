# One study, cut into a fit on the first rows and a `new` cohort.
two_cohorts <- function(fitted = 160, new = 80, count = 2, seed = 1, ...) {
  set.seed(seed)
  study <- draw_relations(fitted + new, count)
  colnames(study$x) <- paste0("x", 1:100)
  colnames(study$y) <- paste0("y", 1:100)
  first <- seq_len(fitted)
  list(
    fit = scca(study$x[first, ], study$y[first, ], resamples = 255, ...),
    old = lapply(study[c("x", "y")], function(values) values[first, ]),
    new = lapply(study[c("x", "y")], function(values) values[-first, ])
  )
}

cohorts <- two_cohorts()

again <- function(x = cohorts$new$x, y = cohorts$new$y, ..., fit = cohorts$fit) {
  list(x, y, ...)
  withr::with_seed(1, scca_replicate(fit, x, y, resamples = 255, ...))
}

test_that("true relations and their pairs hold, at the correlation of the fitted scores", {
  result <- again()
  expect_identical(result$significant_relations, 2L)
  expect_equal(result$p.value, 1 / 256)
  expect_identical(result$relations$original, cohorts$fit$relations$correlation[1:2])
  scores <- predict(cohorts$fit, cohorts$new$x, cohorts$new$y, type = "relations")
  expect_equal(result$relations$correlation[1], cor(scores$x, scores$y)[1], tolerance = 0.02)
  expect_true(with(result$relations, all(conf.low < correlation & correlation < conf.high)))
  expect_identical(nrow(result$pairs), as.integer(cohorts$fit$significant_pairs))
  expect_gt(result$significant_pairs, 0.8 * nrow(result$pairs))
  ranked <- lapply(cohorts$new, apply, 2, normal_scores)
  expect_equal(
    result$pairs$correlation, cor(ranked$x, ranked$y)[as.matrix(result$pairs[1:2])]
  )
  expect_true(result$diagnostics$reliable)
})

test_that("the tests are one-sided", {
  result <- again(y = -cohorts$new$y)
  expect_gt(result$p.value, 0.99)
  expect_lt(result$relations$conf.high[1], 0)
  expect_identical(result$significant_pairs, 0L)
  expect_output(print(result), "hold\\? Not shown")
})

test_that("a relation can hold though the one before it fails", {
  y <- cohorts$new$y
  y[, 1:30] <- withr::with_seed(2, y[sample(80), 1:30])
  result <- again(y = y)
  expect_identical(result$relations$p.value <= 0.05, c(FALSE, TRUE))
  expect_gt(result$relations$correlation[2], 0.6)
})

test_that("the p-values of pairs are those of literal resamples", {
  set.seed(3)
  data <- with_zeros(with_covariates(draw_relations(12, 1, "sparse", 30, visits = 2), 2))
  study <- with(data, prepared(x, y, covariates, subjects))
  design <- study$design
  values <- lapply(study$tables, function(table) table$values[, table$columns])
  pairs <- list(x = c(1:10, 2L), y = c(1:10, 3L), direction = rep_len(c(1, -1), 11))
  x <- values$x[, pairs$x]
  y <- values$y[, pairs$y] * rep(pairs$direction, each = 24)
  divisors <- function(y) {
    v <- colSums(rowsum(x * y, design$units)^2)
    sqrt(pmax(1, 1 - own_variance_weight + own_variance_weight * (24 - 3) * v))
  }
  observed <- colSums(x * y) / divisors(y)
  kinds <- draw_resamples(design, 511)
  within <- outer(design$units, design$units, `==`)
  weights <- oracle_power((diag(24) - tcrossprod(design$basis)) * within, -inflation_power)
  expected <- lapply(kinds, function(kind) {
    scores <- sapply(do.call(c, lapply(kind$bundles, oracle_resamples)), function(map) {
      if (length(kind$weights) > 0) {
        return(colSums(x * map %*% weights %*% y) / divisors(y))
      }
      kind$scale * colSums(x * map %*% y) / divisors(map %*% y)
    })
    vapply(observed, function(score) mean(c(observed, scores) >= score - 1e-9), 0)
  })
  for (kernel in kernels) {
    engine <- new_engine(2, FALSE, kernel)
    scores <- score_pairs(study$tables, design, pairs, engine)$score
    expect_equal(scores, observed)
    for (kind in names(kinds)) {
      found <- directed_p_values(study$tables, design, pairs, scores, kinds[kind], engine)
      expect_equal(found, expected[[kind]])
    }
  }
})

test_that("a saved fit, the columns' order and scale, and threads change nothing", {
  file <- withr::local_tempfile()
  saveRDS(cohorts$fit, file)
  x <- as.data.frame(exp(cohorts$new$x))[100:1]
  other <- again(x, 1000 * cohorts$new$y + 5, fit = readRDS(file), threads = 1)
  result <- again()
  expect_equal(other$relations, result$relations)
  expect_equal(other$pairs[-3], result$pairs[-3])
  expect_identical(other$pairs$position_x, 101L - result$pairs$position_x)
})

test_that("absent variables get no weight, and too many get a message that can be followed", {
  result <- again(cohorts$new$x[, -(1:5)])
  weights <- cohorts$fit$model$relations$x$weights[, 1]
  expect_equal(result$relations$absent_x[1], sum(weights[1:5]^2) / sum(weights^2))
  expect_identical(result$relations$absent_y, c(0, 0))
  expect_identical(result$absent_pairs, with(cohorts$fit$pairs, sum(position_x <= 5)))
  expect_output(print(result), "of the weight in x")
  expect_warning(again(cohorts$new$x[, -(1:25)]), "too few variables", class = "sccatest_warning")
  renamed <- cohorts$new$x
  colnames(renamed) <- toupper(colnames(renamed))
  expect_refusal(again(renamed), "`x` shares too few variables with `fit`: 0 of the 100")
  expect_refusal(again(cohorts$new$y, cohorts$new$x), "keep `x` and `y` in the same order")
  expect_equal(again(unname(renamed))$relations, again()$relations)
  expect_refusal(again(unname(renamed)[, -1]), "matched by position")
})

test_that("samples that the fit saw are known by their values or their names", {
  mixed <- Map(function(old, new) rbind(new, old[1:3, ]), cohorts$old, cohorts$new)
  expect_warning(result <- again(mixed$x, mixed$y), "saw some", class = "sccatest_unreliable")
  seen <- result$diagnostics$seen_samples
  expect_identical(seen, 81:83)
  expect_output(print(result), "WARNING")
  expect_silent(again(mixed$x[-seen, ], mixed$y[-seen, ]))

  named <- function(values, prefix) `rownames<-`(values, paste0(prefix, seq_len(nrow(values))))
  fit <- scca(named(cohorts$old$x, "s"), named(cohorts$old$y, "s"), resamples = 255)
  with_names <- function(prefix) {
    again(named(cohorts$new$x, prefix), named(cohorts$new$y, prefix), fit = fit)
  }
  expect_warning(with_names("s"), "rename them", class = "sccatest_unreliable")
  expect_silent(with_names("new"))
})

test_that("samples that the fit saw are known after any change that keeps their order", {
  set.seed(1)
  genotypes <- function(values) (values > -0.5) + (values > 0.8)
  counts <- function(values) floor(exp(values))
  # How the fit had its samples, and how they come back.
  changes <- list(
    c(scale, scale), c(identity, \(values) round(values, 1)), c(exp, identity),
    c(genotypes, genotypes), c(counts, \(values) log1p(counts(values)))
  )
  tables <- replicate(2, draw_block("normal", 130, 100), simplify = FALSE)
  for (change in changes) {
    some <- function(rows, form) lapply(tables, function(table) form(table[rows, ]))
    for (transform in c("rank", "none")) {
      old <- some(1:100, change[[1]])
      fit <- quietly(quick(old[[1]], old[[2]], transform = transform, relations = 1))
      seen <- function(rows) {
        quietly(do.call(again, c(some(rows, change[[2]]), list(fit = fit))))$diagnostics
      }
      expect_equal(seen(71:130)$seen_samples, 1:30)
      expect_true("seen" %in% seen(100:130)$problems)
      expect_false("seen" %in% seen(101:130)$problems)
    }
  }
})

test_that("a variable whose pairs all reverse is named, and its partners are not", {
  expect_no_match(printed(again()), "opposite sign")
  x <- cohorts$new$x
  leading <- cohorts$fit$pairs$variable_x[1]
  x[, leading] <- -x[, leading]
  expect_match(printed(again(x)), paste0("Every pair of \"", leading, "\" clearly has"))
  x[, leading] <- withr::with_seed(1, sample(x[, leading]))
  expect_no_match(printed(again(x)), "opposite sign")
})

test_that("a fit without relations has its pairs tried, as one of format 3 does", {
  withr::local_pdf(NULL)
  old <- readRDS(test_path("fixtures", "format-3.rds"))$analysis
  set.seed(4)
  new <- lapply(scca_example[c("x", "y")], function(values) {
    `rownames<-`(values + rnorm(length(values), sd = 0.1), NULL)
  })
  expect_warning(
    expect_message(result <- again(new$x, new$y, subjects = 1:400, fit = old), "had `covariates`"),
    "saw some"
  )
  expect_identical(result$p.value, NA_real_)
  expect_identical(nrow(result$relations), 0L)
  expect_gt(result$significant_pairs, 10)
  expect_output(print(result), "only its pairs")
  expect_identical(plot(result), result$pairs)
  expect_identical(glance(result)$correlation, NA_real_)
  expect_refusal(plot(result, "relations"), "No relation was tried")
  expect_refusal(again(fit = old), "none of its 14 significant pairs")
})

test_that("a fit that found nothing has its first relation tried, or else is refused", {
  withr::local_pdf(NULL)
  null <- two_cohorts(60, 30, 0, seed = 5)
  result <- again(null$new$x, null$new$y, fit = null$fit)
  expect_identical(c(nrow(result$relations), nrow(result$pairs)), 1:0)
  expect_output(print(result), "no significant pair to test")
  expect_silent(plot(result, "pairs"))
  bare <- two_cohorts(60, 30, 0, seed = 5, relations = 0)$fit
  expect_refusal(again(fit = bare), "nothing to replicate")
  expect_refusal(again(fit = cohorts$old$x), "must be a result of scca")
})

test_that("it takes factors, missing values and subjects, and the fit's comparison", {
  study <- example_study()
  half <- function(rows) {
    replace(study, c("x", "y", "data"), lapply(study[c("x", "y", "data")], \(all) all[rows, ]))
  }
  for (compare in c("all", "within", "between")) {
    fit <- withr::with_seed(1, quietly(run_scca(half(1:75), compare = compare, resamples = 255)))
    result <- with(half(76:120), quietly(again(x, y, covariates, subjects, data, fit = fit)))
    expect_identical(result$settings$compare, compare)
    expect_identical(result$data$subjects, 15L)
    expect_false(anyNA(result$relations))
  }
})

test_that("the new tables are adjusted for their depth if the fit's were", {
  set.seed(6)
  cohort <- function(n) {
    depth <- exp(rnorm(n))
    lapply(c(x = 30, y = 30), function(width) matrix(rpois(n * width, 5 * depth), n))
  }
  fit <- with(cohort(80), scca(x, y, resamples = 255, counts = c("x", "y")))
  new <- cohort(60)
  result <- expect_silent(again(new$x, new$y, fit = fit))
  expect_identical(result$data$counts, fit$data$counts)
  expect_warning(again(new$x, new$y, fit = fit, counts = NULL), "depth", class = "sccatest_warning")
})

test_that("its methods give its fields", {
  withr::local_pdf(NULL)
  result <- again()
  expect_identical(plot(result), result$relations)
  expect_identical(plot(result, "pairs", main = "Mine"), tidy(result))
  expect_identical(tidy(result, "relations"), result$relations)
  expect_identical(glance(result)$p.value, result$p.value)
  expect_lte(length(capture_output_lines(print(result))), 30)
})

test_that("Franzosa's first relation holds in the second cohort", {
  skip_on_cran()
  set.seed(1)
  fit <- quietly(run_scca(franzosa_study(data_file), resamples = 255))
  new <- franzosa_study(data_file, "Validation_")
  result <- quietly(again(new$x, new$y, new$covariates, data = new$data, fit = fit))
  expect_gt(result$relations$correlation[1], 0.8)
  expect_lt(result$p.value, 0.01)
  expect_gt(glance(result)$same_sign, 0.75)
})
