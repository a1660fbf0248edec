data <- related(80, 9, 8)
x <- data$x
y <- data$y

test_that("weights and scores agree with cancor()", {
  fit <- sccatest(x, y, 3, 2)
  chosen <- list(x = x[, fit$selected$x], y = y[, fit$selected$y])
  expected <- cancor(chosen$x, chosen$y)
  expect_equal(unname(coef(fit)$x), unname(expected$xcoef[, 1:2]))
  expect_equal(unname(coef(fit)$y), unname(expected$ycoef))
  expect_equal(rownames(coef(fit)$x), names(fit$selected$x))
  scores <- predict(fit)
  expect_equal(unname(scores$y), unname(scale(chosen$y, scale = FALSE) %*% expected$ycoef))
  expect_equal(unname(cor(scores$x, scores$y)), diag(expected$cor))
  expect_equal(summary(fit)$canonical_correlations, expected$cor)
  expect_equal(summary(fit)$correlations, cor(chosen$x, chosen$y))
})

test_that("new rows are matched by column name, or else by position", {
  fit <- sccatest(x, y, 2)
  expected <- predict(fit)$x[3:5, ]
  expect_equal(predict(fit, x = as.data.frame(x[3:5, 9:1])), list(x = expected))
  expect_equal(predict(fit, x = x[3:5, fit$selected$x])$x, expected)
  expect_equal(c(predict(fit, x = x[3, ])$x), unname(expected[1, ]))
  expect_equal(unname(predict(fit, x = unname(x[3:5, ]))$x), unname(expected))
  expect_refusal(predict(fit, x = x[, -fit$selected$x[1]]), "lacks")
  expect_refusal(predict(fit, x = unname(x[, -9])), "by position")
  expect_refusal(predict(fit, newdata = x), "no argument `newdata`")
  x[1, fit$selected$x[1]] <- NA
  expect_equal(unname(is.na(predict(fit, x = x[1:2, ])$x[, 1])), c(TRUE, FALSE))
})

test_that("new rows get the fitted transform and adjustment", {
  z <- data.frame(age = rnorm(80), site = sample(c("a", "b", "c"), 80, TRUE))
  counts <- round(exp(x), 1)
  fit <- sccatest(counts, y, 2, covariates = z, transform = "rank")
  normal <- qnorm(apply(counts[, fit$selected$x], 2, rank) / 81)
  expect_equal(unname(predict(fit)$x), unname(resid(lm(normal ~ ., z)) %*% coef(fit)$x))
  some <- which(z$site == "b")[1:3]
  new <- predict(
    fit, counts[some, ], y[some, ],
    covariates = data.frame(z[some, 2:1], row.names = NULL)
  )
  expect_equal(new, lapply(predict(fit), function(scores) scores[some, ]))
  expect_refusal(predict(fit, counts), "`covariates` is missing")
  expect_refusal(predict(fit, counts, covariates = z["age"]), "lacks \"site\"")
  expect_refusal(predict(fit, counts, covariates = transform(z, site = "d")), "\"d\"")
})

test_that("selection frequencies add up to the sparsity", {
  selection <- summary(sccatest(x, y, 3, 2))$selection
  expect_equal(c(tapply(selection$frequency, selection$block, sum)), c(x = 3, y = 2))
})

test_that("tidy() and glance() give plain data frames with broom's names", {
  fit <- sccatest(x, y, 2)
  expect_equal(unlist(tidy(fit)[1:6]), with(fit, c(
    estimate = unname(estimate), std.error = stderr, statistic = unname(statistic),
    p.value = p.value, conf.low = conf.int[1], conf.high = conf.int[2]
  )))
  expect_equal(tidy(fit, "conservative")$conf.high, confint(fit, type = "conservative")[2])
  expect_equal(glance(fit)$nobs, 80)
  for (result in example_results()) expect_identical(class(tidy(result)), "data.frame")
})
