test_that("adjusted correlations are those of least-squares residuals", {
  data <- related()
  z <- data.frame(age = rnorm(60), site = sample(letters[1:3], 60, TRUE), treated = rnorm(60) > 0)
  expected <- scca_search(resid(lm(data$x ~ ., z)), resid(lm(data$y ~ ., z)), 3)
  expect_equal(scca_search(data$x, data$y, 3, covariates = z)$steps, expected$steps)
  expect_equal(
    pillai_influence(data$x, data$y, covariates = z),
    pillai_influence(resid(lm(data$x ~ ., z)), resid(lm(data$y ~ ., z)))
  )
})

test_that("adjusted rows are uncorrelated, and free of covariates and block levels", {
  set.seed(1)
  for (groups in list(rep(1L, 24), rep(1:4, 6), rep(1:12, 2))) {
    z <- cbind(draw_block("normal", 24, 3), groups)
    plan <- new_adjustment(z, groups, turn = TRUE)
    map <- prepare_columns(diag(24), plan)$values
    kept <- groups[-plan$set_aside]
    # This is the covariance of independent rows less their block means.
    expect_equal(
      tcrossprod(map), diag(length(kept)) - outer(kept, kept, "==") / tabulate(kept)[kept]
    )
    expect_lt(max(abs(map %*% cbind(z, outer(groups, unique(groups), "==")))), 1e-12)
    # Rows keep their identity. One that is left alone in its block is zero, and has none.
    varies <- tabulate(kept)[kept] > 1
    expect_gt(mean(diag(map[, -plan$set_aside])[varies] / diag(tcrossprod(map))[varies]), 0.8)
  }
})

test_that("results do not depend on the covariates' effects, units or coding", {
  data <- related()
  z <- draw_block("normal", 60, 2)
  group <- factor(rep(1:3, 20))
  expected <- run_all(data$x, data$y, covariates = data.frame(z, group))
  coded <- cbind(z[, 1] * 1e150, z[, 2] + 1e6, z[, 1] - z[, 2], 7, model.matrix(~group))
  shifted <- data$x + z %*% draw_block("normal", 2, 7)
  expect_equal(run_all(shifted, data$y, covariates = unname(coded)), expected, tolerance = 1e-7)
  expect_equal(run_all(data$x, data$y, covariates = rep(1, 60)), run_all(data$x, data$y))
})

test_that("a column that the covariates explain counts as constant", {
  data <- related()
  expect_warning(
    found <- scca_search(data$x, data$y, covariates = 2 * data$x[, 3] + 1), "constant.*\"x3\""
  )
  expect_false(3 %in% found$selected$x)
})

test_that("ranks become normal scores, before covariates", {
  data <- related()
  x <- round(exp(data$x), 1)
  z <- rnorm(60)
  scores <- function(block) qnorm(apply(block, 2, rank) / 61)
  expect_equal(
    run_all(x, data$y^3, transform = "rank", covariates = z),
    run_all(scores(x), scores(data$y), covariates = z)
  )
})

test_that("the user's orderings list all samples, with covariates too", {
  data <- related()
  fit <- sccatest(data$x, data$y, orderings = cbind(1:60), covariates = draw_block("normal", 60, 4))
  expect_equal(fit$settings$burn_in, 28)
})

test_that("covariates that cannot be used are refused", {
  data <- related()
  refuse <- function(pattern, z) expect_all_refuse(pattern, data$x, data$y, covariates = z)
  refuse("fewer covariates", paste0("s", 1:60))
  refuse("Date values", Sys.Date() + 1:60)
  refuse("infinite", log(0:59))
  expect_published_refuse("missing value", data$x, data$y, covariates = c(NA, 1:59))
  refuse("looks like numbers.*n/a", data.frame(age = c("n/a", 1:59)))
  refuse("vector, matrix or data frame", list(1, 2))
})

test_that("misspelt groups and files that were split wrongly do not pass in silence", {
  data <- related()
  search <- function(z) scca_search(data$x, data$y, 2, covariates = z)
  expect_warning(search(rep(c("wt", "WT.", "ko"), 20)), 'alike.*"wt" and "WT."')
  expect_message(search(c("ok", rep(c("wt", "ko"), 30)[-1])), 'one sample with "ok"')
  expect_silent(search(factor(rep(c("AA", "Aa", "aa"), 20))))
  expect_silent(search(rep(c("A+", "A-"), 30)))
  lines <- c("site;age", paste0(c("a", "b"), ";", 1:3)[rep(1:3, 20)])
  expect_refusal(search(read.csv(text = lines)), "semicolons")
  expect_refusal(search(read.csv(text = gsub(";", "\t", lines))), "tabs")
  expect_refusal(search(read.csv(text = c("id;age", paste0("s", 1:60, ";1,", 1:60)))), "semicolons")
})

test_that("normal scores are those of R's ranks, for few samples and for many", {
  set.seed(1)
  for (n in c(2, 300, 1500, 5000)) {
    for (values in list(rcauchy(n), rpois(n, 2), replace(rnorm(n), 1, NA))) {
      ranks <- rank(values, na.last = "keep")
      expect_equal(normal_scores(values), qnorm(ranks / (sum(!is.na(values)) + 1)))
    }
  }
})
