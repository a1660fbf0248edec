test_that("the relations are those of the literal oracle, on every kernel", {
  set.seed(1)
  visits <- relation_faults$missing_batch(draw_relations(45, 2, "sparse", 36, visits = 3))
  cases <- list(
    all = with_covariates(draw_relations(70, 2, "mixed", 80), 2), all = visits, within = visits,
    between = visits
  )
  for (k in seq_along(cases)) {
    compare <- names(cases)[k]
    study <- with(cases[[k]], {
      prepared(x, y, covariates, subjects, compare = compare, curves = FALSE)
    })
    draws <- withr::with_seed(k, draw_splits(study$design))
    all <- oracle_relations(study, draws$start, draws$folds[[1]], 3)
    traces <- vapply(all, \(one) with(one$frame, sum(correlation[p.value <= 0.05]^2)), 0)
    expected <- all[[which.max(traces)]]
    shown <- seq_len(sum(expected$frame$p.value <= 0.05))
    held_out <- oracle_agreed_scores(list(expected), shown, study$design)
    frame <- expected$frame
    frame$correlation[shown] <- diag(cor(held_out$x, held_out$y))
    frame$conf.low <- cummin(pmin(frame$conf.low, pmax(frame$correlation, 0)))
    for (kernel in kernels) {
      found <- withr::with_seed(k, relations_of(study, 3, new_engine(2, FALSE, kernel)))
      expect_equal(found$frame[names(frame)], frame, tolerance = 1e-6)
      agreement <- Map(\(one, scores) diag(cor(one$scores, scores)), found$fitted, expected$scores)
      expect_equal(agreement$x * agreement$y, rep(1, 3))
    }
  }
})

test_that("three clear relations are counted as three, and their variables lead the loadings", {
  for (kind in names(relation_kinds)) {
    set.seed(2)
    study <- draw_relations(160, 3, kind)
    fit <- analyse(study)
    expect_identical(fit$significant_relations, 3L)
    expect_true(all(fit$relations$conf.low[1:3] < study$best))
    expect_identical(fit$relations$p.value[1], fit$p.value)
    leaders <- fit$loadings[!duplicated(fit$loadings[c("block", "relation")]), ][1:6, ]
    expect_true(all(study$follows[leaders$position] %in% 1:3))
  }
})

test_that("a pair belongs to the relation that its variables follow", {
  set.seed(3)
  study <- draw_relations(200, 2)
  pairs <- head(analyse(study)$pairs, 1000)
  follows <- study$follows[pairs$position_x]
  true <- follows == study$follows[pairs$position_y] & follows %in% 1:2
  expect_gt(mean(pairs$relation[true] == follows[true]), 0.95)
})

test_that("one gradient counts as one, however it is bent or cut", {
  set.seed(4)
  fits <- list(
    analyse(arch_studies$counts(100)), analyse(arch_studies$niches(100)),
    analyse(with_zeros(draw_relations(100, 1, "mixed", visits = 4)), compare = "within"),
    analyse(relation_faults$missing_batch(draw_relations(400, 1)))
  )
  for (fit in fits) {
    expect_identical(fit$significant_relations, 1L)
    expect_identical(fit$relations$curve_of[1:2], c(NA, 1L))
    expect_true(all(fit$pairs$relation %in% c(1L, NA)))
  }
  expect_output(print(fits[[1]]), "2. corr.* only a curve of relation 1.*\n +[0-9]+ in x: x")
  expect_output(print(analyse(arch_studies$counts(100), relations = 2)), "1 relation or more")
})

test_that("a covariate that moves the zeros adds no relation, and a third group does", {
  set.seed(14)
  count <- function(study) analyse(study, counts = "none")$significant_relations
  expect_identical(count(arch_studies$covariate(300)), 1L)
  expect_identical(count(arch_studies$detection_limit(300)), 1L)
  for (draw in group_studies) expect_identical(count(draw(150)), 2L)
  expect_identical(count(list(x = iris[1:4], y = iris[5])), 2L)
})

test_that("unrelated tables have no relation and no lower end", {
  set.seed(5)
  fit <- analyse(draw_relations(100, 0))
  expect_identical(fit$significant_relations, 0L)
  expect_identical(fit$relations$conf.low, numeric(5))
  expect_true(all(is.na(fit$pairs$relation)))
  expect_no_match(capture_output(print(fit)), "how many ways")
})

test_that("pairs of rare variables do not hide a common pair", {
  set.seed(6)
  study <- lapply(c(x = 300, y = 300), function(width) {
    cbind(rnorm(120), replicate(width, sample(rep(0:1, c(114, 6)))))
  })
  study$y[, 1] <- study$y[, 1] + study$x[, 1]
  found <- relations_of(prepared(study$x, study$y))
  expect_gt(found$frame$correlation[1], 0.5)
  for (fitted in found$fitted) expect_identical(which.max(abs(fitted$loadings[, 1])), 1L)
})

test_that("`relations = 0` changes no other number, and the widths cap the rest", {
  study <- example_study()
  with <- analyse(study)
  without <- analyse(study, relations = 0)
  same <- c("p.value", "estimate", "conf.int", "selected", "variables", "resampling")
  expect_identical(without[same], with[same])
  expect_identical(without$pairs$q.value, with$pairs$q.value)
  expect_identical(without$relations, with$relations[0, ])
  expect_identical(without$loadings, with$loadings[0, ])
  expect_output(print(without), "How strongly")
  expect_refusal(predict(without, type = "relations"), "`relations = 0`")
  expect_identical(nrow(analyse(study, relations = 100)$relations), 6L)
  expect_identical(nrow(analyse(list(x = study$x, y = study$y[, 1]))$relations), 1L)
  expect_refusal(analyse(study, relations = -1), "`relations` must be one whole number from 0")
})

test_that("threads, the columns' order and their scale do not change the relations", {
  set.seed(7)
  study <- with_names(with_covariates(draw_relations(90, 2, "mixed", 400)))
  fit <- analyse(study, threads = 1)
  fields <- c("relations", "loadings", "model")
  expect_identical(analyse(study, threads = 3)[fields], fit[fields])
  study$x <- exp(study$x[, 400:1] / 10)
  other <- analyse(study, transform = "rank")
  expect_equal(other$relations, fit$relations, tolerance = 1e-6)
})

test_that("the smallest and the most collinear studies still get an answer", {
  set.seed(8)
  for (n in c(4, 5, 7, 11)) {
    x <- matrix(rnorm(n * 6), n)
    for (y in list(x, x[, c(1, 1, 1)], matrix(rnorm(n * 70), n))) {
      fit <- analyse(list(x = x, y = y, covariates = if (n > 5) rnorm(n)), sx = 1)
      expect_false(anyNA(fit$relations[c("conf.low", "p.value", "stability")]))
      expect_false(anyNA(fit$loadings[c("loading", "cross_loading")]))
      expect_output(print(summary(fit)), "Every relation")
    }
  }
})

test_that("loadings are correlations with the scores, and the weights give those", {
  set.seed(9)
  study <- with_names(draw_relations(80, 2))
  fit <- analyse(study, transform = "none")
  scores <- predict(fit, type = "relations")
  own <- subset(fit$loadings, block == "y" & relation == 2)
  expect_equal(own$loading, unname(cor(study$y, scores$y)[own$variable, 2]))
  weights <- coef(fit, type = "relations")$x
  expect_equal(scale(study$x, scale = FALSE)[, rownames(weights)] %*% weights, scores$x)
})

test_that("new samples are scored as the fitted ones were, under each comparison", {
  study <- example_study()
  for (compare in c("all", "within", "between")) {
    fit <- analyse(study, compare = compare)
    scores <- predict(fit, type = "relations")
    new <- predict(fit, rev(study$x), study$y[, 6:1], data = study$data, type = "relations")
    expect_equal(new, scores)
    # Interpolating the ranks changes the scores little.
    exact <- with(study, prepared(x, y, covariates, subjects, data, compare = compare))$tables$x
    own <- subset(fit$loadings, block == "x" & relation == 1)
    expect_equal(
      own$loading, c(crossprod(exact$values, scores$x[, 1]))[match(own$variable, exact$names)],
      tolerance = 0.02
    )
  }
})

test_that("a wide result stays small, and scores samples that lack a few variables", {
  set.seed(10)
  study <- with_names(draw_relations(260, 1, width = 6000))
  new <- lapply(study[c("x", "y")], function(values) values[201:260, ])
  fit <- analyse(list(x = study$x[1:200, ], y = study$y[1:200, 1:100]))
  expect_lt(object.size(fit), object.size(study$x[1:200, ]) / 3)
  scores <- predict(fit, new$x, new$y, type = "relations")
  expect_gt(cor(scores$x[, 1], scores$y[, 1]), 0.75)
  expect_equal(predict(fit, new$x[7, ], type = "relations")$x[1, ], scores$x[7, ])
  expect_warning(
    fewer <- predict(fit, y = new$y[, -1], type = "relations"), "count as missing values",
    class = "sccatest_warning"
  )
  expect_gt(cor(fewer$y[, 1], scores$y[, 1]), 0.95)
  expect_refusal(predict(fit, y = new$y[, 31:100], type = "relations"), "lacks, or repeats")
})

test_that("the memory limit is checked before the relations are fitted", {
  study <- with(related(), prepared(x, y))
  withr::local_options(sccatest.max_memory = 1e6)
  expect_refusal(relations_of(study), "Fitting the relations needs .*`relations = 0`")
  expect_identical(nrow(relations_of(study, 0)$frame), 0L)
})

test_that("the printout leads with the relations, names its level, and points out one sign", {
  set.seed(11)
  dilution <- rnorm(100)
  study <- change_tables(draw_relations(100, 0), function(values) values + dilution)
  fit <- analyse(study, conf.level = 0.99)
  shown <- capture_output_lines(print(fit))
  expect_lte(length(shown), 30)
  expect_match(shown, "Related\\? Yes, at the 1% level", all = FALSE)
  expect_match(shown, paste("1. correlation", fixed(fit$relations$correlation[1], 2)), all = FALSE)
  expect_match(shown, "Nearly all of x rises or falls together", all = FALSE)
  expect_no_match(shown, "Pillai")
  expect_output(print(summary(fit)), "root-Pillai")
  expect_no_match(shown, "depth")
  expect_no_match(capture_output(print(analyse(draw_relations(100, 1)))), "Nearly all")
  reads <- analyse(change_tables(study, \(values) round(20 * exp(values))), counts = "none")
  expect_match(printed(reads), "may be sequencing depth")
  expect_identical(tidy(fit, "relations"), fit$relations)
  expect_identical(tidy(fit, "loadings"), fit$loadings)
  expect_identical(glance(fit)$significant_relations, 1L)
})

test_that("an estimate that carries no information is not printed as one", {
  set.seed(12)
  fit <- analyse(with_covariates(draw_relations(40, 0), 10))
  expect_no_match(capture_output(print(summary(fit))), "How strongly\\? [0-9]\\.")
  fit$conf.int[] <- c(0, 1)
  expect_output(print(summary(fit)), "too many covariates")
  fit$conf.int[2] <- fit$largest_possible
  expect_output(print(summary(fit)), "too few to tell")
})

test_that("each plot of relations returns what it drew", {
  withr::local_pdf(NULL)
  set.seed(13)
  fit <- analyse(with_names(draw_relations(160, 2)))
  before <- par(no.readonly = TRUE)$mar
  expect_identical(plot(fit, "relations"), fit$relations)
  expect_setequal(plot(fit, "loadings", relation = 2)$relation, 2L)
  expect_equal(plot(fit, "scores", relation = 2)$y, predict(fit, type = "held_out")$y[, 2])
  expect_identical(plot(fit, "network", main = "Mine")[1:5, ], fit$pairs[1:5, ])
  expect_setequal(plot(fit, "network", relation = 2)$relation, 2L)
  expect_identical(nrow(plot(fit, "network", relation = 5)), 0L)
  expect_identical(par("mar"), before)
  expect_refusal(plot(fit, "loadings", relation = 6), "from 1 to 5")
  expect_refusal(plot(fit, relation = 1), "does not apply")
})

test_that("results of format 3 say that they have no relations", {
  withr::local_pdf(NULL)
  fit <- readRDS(test_path("fixtures", "scca-format-3.rds"))$all
  expect_refusal(plot(fit, "relations"), "an earlier release")
  expect_refusal(tidy(fit, "loadings"), "an earlier release")
  expect_identical(glance(fit)$significant_relations, NA_integer_)
  expect_gt(nrow(plot(fit, "network")), 0)
})

test_that("the first relation of each microbiome study holds on held-out subjects", {
  skip_on_cran()
  least <- c(jacobs = 0.78, franzosa = 0.82, kim = 0.77, kostic = 0.55)
  for (name in names(least)) {
    study <- real_studies[[name]](data_file)
    study <- quietly(with(study, prepared(x, y, covariates, study$subjects, data)))
    found <- withr::with_seed(1, relations_of(study))
    expect_gt(found$frame$correlation[1], least[[name]])
  }
})
