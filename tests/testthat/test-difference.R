skip_on_cran()

differ <- function(study, ...) {
  force(study)
  withr::with_seed(1, run_difference(study, resamples = 255, ...))
}

# The first pair is correlated in group "a" alone.
one_difference <- function(sizes = c(90, 70), ...) {
  set.seed(1)
  study <- draw_groups("none", sizes, 8, ...)
  study$y[, 1] <- study$y[, 1] + 1.5 * study$x[, 1] * (study$groups == "a")
  study
}

test_that("it finds the pair that differs, with each group's own correlation", {
  study <- one_difference(covariates = 2)
  fit <- differ(study, curves = FALSE, transform = "none")
  expect_lt(fit$p.value, 0.01)
  expect_equal(fit$significant_pairs, sum(fit$pairs$q.value <= 0.05))
  expect_equal(unlist(fit$pairs[1, c("position_x", "position_y")]), c(1, 1), ignore_attr = TRUE)
  correlations <- lapply(c("a", "b"), function(group) {
    rows <- study$groups == group
    residuals <- lapply(study[1:2], \(values) resid(lm(values[rows, ] ~ study$covariates[rows, ])))
    cor(residuals$x, residuals$y)[cbind(fit$pairs$position_x, fit$pairs$position_y)]
  })
  expect_equal(fit$pairs$correlation_1, correlations[[1]])
  expect_equal(fit$pairs$correlation_2, correlations[[2]])
  expect_equal(fit$pairs$difference, correlations[[1]] - correlations[[2]])
  expect_equal(sign(fit$pairs$statistic), sign(fit$pairs$difference))
})

test_that("a pair's statistic is its difference over the spread of its centred products", {
  study <- one_difference(c(60, 60), subjects = "both")
  pairs <- differ(study)$pairs
  signs <- ifelse(study$groups == "a", 1, -1)
  scores <- function(column) {
    ave(column, study$groups, FUN = \(values) scale(qnorm(rank(values) / 61)) / sqrt(59))
  }
  expected <- mapply(function(j, k) {
    x <- scores(study$x[, j])
    y <- scores(study$y[, k])
    squares <- function(values) sum(tapply(signs * values, study$subjects, sum)^2)
    both <- sum(x * y) / 2
    common <- sign(both) * max(abs(both) - 1 / sqrt(118), 0)
    variance <- max(2 / 59, 0.75 * 2 / 59 + 0.25 * squares(x * y))
    # Only the pair that truly differs passes Fisher's test, and so may gain.
    gain <- sqrt(squares(x * y) / squares(x * y - common * (x^2 + y^2) / 2))
    sum(signs * x * y) * (if (j + k == 2) gain else min(gain, 1)) / sqrt(variance)
  }, pairs$position_x, pairs$position_y)
  expect_equal(pairs$statistic, expected, tolerance = 1e-5)
})

test_that("means, spread and skew, the threads and the form of `groups` change nothing", {
  study <- one_difference()
  numbers <- function(...) differ(...)[c("p.value", "pairs")]
  expected <- numbers(study)
  changed <- study
  changed$x[study$groups == "b", ] <- 100 + study$x[study$groups == "b", ]^3
  expect_equal(numbers(changed), expected)
  expect_identical(numbers(study, threads = 1), expected)
  named <- modifyList(study, list(groups = ~arm, data = data.frame(arm = study$groups)))
  expect_equal(numbers(named), expected)
  named$data$arm <- factor(study$groups, c("b", "a"))
  for (turned in list(named, modifyList(study, list(groups = named$data$arm)))) {
    expect_equal(differ(turned)$pairs$difference[1], -expected$pairs$difference[1])
  }
})

test_that("more groups are compared two by two, and the p-values allow for that", {
  fit <- differ(one_difference(c(80, 80, 80)))
  expect_equal(with(fit$comparisons, paste(group_1, group_2)), c("a b", "a c", "b c"))
  expect_equal(fit$p.value, 3 * min(fit$comparisons$p.value))
  expect_equal(fit$comparisons$pairs[1:2] > 0, c(TRUE, TRUE))
  expect_gte(min(fit$pairs$q.value), fit$p.value)
  expect_gte(divide_settings(scca_settings(255, 0.05, 0.95), 15)$resamples, 600)
})

test_that("it takes missing values, factors and each comparison", {
  study <- one_difference(c(90, 90), subjects = "nested")
  study$x <- data.frame(replace(study$x, sample(1440, 30), NA), kind = gl(3, 1, 180))
  study$y[study$groups == "b", 8] <- NA
  for (compare in c("all", "within", "between")) {
    fit <- quietly(differ(study, compare = compare))
    expect_equal(fit$groups$subjects, c(30, 30))
    expect_equal(fit$pairs$variable_y[1], "y1")
    expect_equal(fit$left_out$group[fit$left_out$variable == "y8"], "b")
  }
})

test_that("a group that is too small is named, and can be left out", {
  study <- one_difference(c(60, 60, 4))
  expect_refusal(differ(study), "at least 10 samples, but \"c\" has 4.*NA")
  study$groups[study$groups == "c"] <- NA
  expect_equal(quietly(differ(study))$groups$group, c("a", "b"))
  study$subjects <- ifelse(study$groups %in% "b", 1:3, 3 + seq_along(study$groups))
  expect_refusal(quietly(differ(study)), "In group \"b\".*4 independent subjects")
  expect_refusal(scca_difference(study$x, study$y, rep(1, 124)), "1 group, and a difference needs")
  expect_refusal(scca_difference(study$x, study$y), "`groups` has 0 groups")
})

test_that("the printout, the plot and the tidiers show the result", {
  withr::local_pdf(NULL)
  study <- one_difference()
  study$x[study$groups == "b", 2:8] <- pmax(study$x[study$groups == "b", 2:8] - 12, 0)
  fit <- differ(study)
  expect_match(printed(fit), "differ\\? Yes, at the 5% level.*variable_y +a +b +q.value")
  expect_match(printed(fit), "measurement may be the cause.*zero or missing is [0-9]+% in group b")
  expect_equal(expect_invisible(plot(fit)), tidy(fit))
  expect_equal(unlist(glance(fit)[c("groups", "nobs")]), c(groups = 2, nobs = 160))
})

test_that("the printout blames the measurement only where the groups differ in it", {
  set.seed(1)
  study <- draw_relations(320, 1)[c("x", "y")]
  study$groups <- rep(c("a", "b"), each = 160)
  second <- study$groups == "b"
  says <- function(...) printed(quietly(differ(modifyList(study, list(...)))))
  reversed <- study$y * ifelse(second, -1, 1)
  expect_match(says(y = reversed), "differ\\? Yes")
  expect_no_match(says(y = reversed), "measurement")
  expect_match(says(y = study$y + 3 * second * rnorm(32000)), "y, the typical standard deviation")
  reads <- array(rpois(32000, ifelse(second, 30, 300) * pnorm(reversed)), dim(reversed))
  expect_match(says(y = reads), "y, the typical total count is [0-9,]+ in group a")
  expect_match(says(y = replace(reversed, second & runif(32000) < 0.3, NA)), "zero or missing")
  people <- c(1:160, 160 + rep(1:40, 4))
  expect_match(says(y = reversed, subjects = people), "subject's samples is 4 in group b")
})

test_that("Crohn's patients differ from controls, and the subtypes of glioblastoma run", {
  gut <- franzosa_study(data_file)
  gut$groups <- ifelse(gut$data$diseaseCat == "UC", NA, gut$data$diseaseCat)
  fit <- quietly(differ(gut[c("x", "y", "groups")]))
  expect_lt(fit$p.value, 0.05)
  expect_gt(fit$significant_pairs, 0)
  gbm <- real_studies$gbm(data_file)
  fit <- expect_silent(differ(list(x = gbm$x[, 1:200], y = gbm$y, groups = gbm$covariates)))
  expect_equal(nrow(fit$comparisons), 6)
  expect_lte(max(nchar(capture.output(fit))), 80)
})
