# Awkward data must give a finite result or an sccatest_error, and nothing else.
skip_on_cran()

awkward_block <- function(n) {
  columns <- list(
    function() rnorm(n), function() rbinom(n, 1, 0.1), function() sample(3, n, TRUE),
    function() rep(0.1, n), function() c(numeric(n - 1), 1), function() rcauchy(n)^3,
    function() 1e9 + rnorm(n), function() rnorm(n) * 10^sample(c(-150, 150), 1),
    function() rep_len(c(1, -1), n), function() as.double(seq_len(n)),
    function() replace(rnorm(n), sample(n, 1), 1e100),
    function() replace(rep_len(c(0.3, 0.1 + 0.2), n), n, 5)
  )
  block <- vapply(
    sample(columns, sample(c(1:5, 9, 50), 1), TRUE), function(draw) as.double(draw()), numeric(n)
  )
  block <- matrix(block, n)
  if (runif(1) < 0.3) block <- cbind(block, block[, 1], block[, 1] - block[, ncol(block)])
  if (runif(1) < 0.1) block[sample(length(block), 1)] <- sample(c(NA, Inf), 1)
  block
}

awkward_analysis <- function(x, y, size, covariates, transform, ...) {
  subjects <- if (runif(1) < 0.4) sample(nrow(x) %/% 2 + 1, nrow(x), TRUE)
  fit <- scca(
    x, y, size,
    covariates = covariates, subjects = subjects, transform = transform, resamples = 1,
    compare = if (is.null(subjects)) "all" else sample(c("all", "within", "between"), 1)
  )
  utils::capture.output(summary(fit))
  list(fit[c("p.value", "estimate", "stderr", "conf.int")], fit$pairs[5:7], coef(fit), predict(fit))
}

awkward_calls <- function(x, y, ...) {
  size <- sample(3, 1)
  search <- sample(c("greedy", "exhaustive", "window"), 1)
  if (ncol(x) * ncol(y) > 200) search <- "greedy"
  list(
    function() {
      fit <- sccatest(
        x, y, size,
        search = search, target = sample(c("root_pillai", "pillai"), 1),
        orderings = 2, stride = sample(9, 1), ...
      )
      list(
        fit[c("estimate", "stderr", "statistic", "p.value")], confint(fit, type = "conservative"),
        coef(fit), predict(fit)
      )
    },
    function() scca_search(x, y, size, search = search, ...)$steps[4:5],
    function() tidy(scca_path(x, y, seq_len(size), orderings = 1, ...)),
    function() {
      test <- scca_permtest(x, y, size, permutations = 5, blocks = sample(size, nrow(x), TRUE), ...)
      list(test$p.value, test$statistic, test$null_statistics, test$pairs[5:6])
    },
    function() {
      method <- sample(c("manova", "selected", "bonferroni", "higher_criticism"), 1)
      scca_classical(
        x, y, method, min(size, if (search == "greedy") 1), ...
      )[c("statistic", "p.value")]
    },
    function() scca_submodularity(x, y, 2, 1, 2, ...)$differences,
    function() c(pillai_trace(x, y, ...), pillai_influence(x, y, TRUE, ...)),
    function() awkward_analysis(x, y, size, ...)
  )
}

test_that("awkward shapes, ties and degenerate columns give finite results or clear errors", {
  outcomes <- character()
  for (seed in seq_len(as.integer(Sys.getenv("SCCATEST_SEEDS", 200)))) {
    set.seed(seed)
    withr::local_options(sccatest.kernel = sample(kernels, 1))
    n <- sample(c(1:12, 17, 33, 64, 65), 1, prob = 1:16)
    calls <- awkward_calls(
      awkward_block(n), awkward_block(n),
      covariates = if (runif(1) < 0.3) awkward_block(n)[, 1],
      transform = sample(c("none", "none", "rank"), 1), na.action = na.omit
    )
    for (k in seq_along(calls)) {
      outcomes[paste("seed", seed, "call", k)] <- tryCatch(
        if (all(is.finite(unlist(quietly(calls[[k]]()))))) "finite" else "not finite",
        sccatest_error = function(error) "refused",
        error = conditionMessage, warning = conditionMessage
      )
    }
  }
  wrong <- outcomes[!outcomes %in% c("finite", "refused")]
  expect_equal(paste(names(wrong), wrong), character())
  expect_gt(mean(outcomes == "finite"), 0.4)
})
