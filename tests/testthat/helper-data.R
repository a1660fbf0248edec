kernels <- available_kernels()

related <- function(n = 60, p = 7, q = 6, tau = 0.7, seed = 1) {
  set.seed(seed)
  data <- scca_simulate(n, p, q, "A1", tau)
  rownames(data$x) <- rownames(data$y) <- paste0("s", seq_len(n))
  data
}

random_orders <- function(n, count = 2) replicate(count, sample(n))

quietly <- function(work) {
  suppressMessages(
    suppressWarnings(work, classes = "sccatest_warning"),
    classes = "sccatest_message"
  )
}

expect_refusal <- function(work, pattern) {
  testthat::expect_error(work, pattern, class = "sccatest_error")
}

positions <- function(result) lapply(result$selected, unname)

expect_matches_oracle <- function(x, y, sx, sy, orderings, stride = 20, ..., oracle = list()) {
  expected <- do.call(oracle_test, c(list(x, y, sx, sy, orderings, stride = stride), oracle))
  for (kernel in kernels) {
    fit <- withr::with_options(
      list(sccatest.kernel = kernel),
      quietly(sccatest(x, y, sx, sy, orderings = orderings, stride = stride, ...))
    )
    found <- list(unname(fit$estimate), fit$stderr, fit$diagnostics$leverage, positions(fit))
    testthat::expect_equal(found, unname(expected), tolerance = 1e-8, info = kernel)
  }
}

# Every analysis function, reduced to the numbers that it finds.
analyses <- list(
  # It takes the others' default transform, and has no `na.action`.
  scca = function(..., transform = "none", na.action = NULL) {
    fit <- scca(..., transform = transform, resamples = 1, relations = 0)
    c(fit$p.values, fit$estimate, fit$pairs$correlation)
  },
  sccatest = function(...) tidy(sccatest(..., orderings = 2))[1:6],
  scca_search = function(...) scca_search(...)$steps$increment,
  scca_path = function(...) scca_path(..., orderings = 2)$estimate,
  scca_permtest = function(...) scca_permtest(..., permutations = 9)$null_statistics,
  scca_classical = function(...) scca_classical(..., method = "bonferroni")$statistic,
  scca_submodularity = function(...) {
    scca_submodularity(
      ...,
      size = 2, nested = 1, draws = 3
    )$differences
  },
  pillai_trace = function(...) pillai_trace(...),
  pillai_influence = function(...) unname(pillai_influence(...))
)

run_all <- function(..., functions = analyses) {
  # Arguments that draw random numbers must not do so under the seed below.
  list(...)
  lapply(functions, function(analysis) withr::with_seed(1, quietly(analysis(...))))
}

# scca() takes missing values and factors, which only the `published` functions refuse.
published <- analyses[names(analyses) != "scca"]

run_published <- function(...) run_all(..., functions = published)

expect_all_refuse <- function(pattern, ..., functions = analyses) {
  for (analysis in functions) expect_refusal(quietly(analysis(...)), pattern)
}

expect_published_refuse <- function(...) expect_all_refuse(..., functions = published)

# Real data is not ours to ship: SCCATEST_DATA names the folder that has it.
data_file <- function(name) {
  path <- file.path(Sys.getenv("SCCATEST_DATA"), name)
  testthat::skip_if_not(file.exists(path), paste("SCCATEST_DATA has no", name))
  path
}

# Other R processes can load only an installed package.
skip_unless_installed <- function() {
  testthat::skip_if_not(file.exists(system.file("Meta", package = "sccatest")))
}

# What the pipeline makes of the arguments of scca().
prepared <- function(x, y, covariates = NULL, subjects = NULL, data = NULL, ...,
                     coordinates = NULL) {
  rules <- utils::modifyList(scca_rules("rank", "all"), list(...))
  annotations <- list(covariates = covariates, subjects = subjects, coordinates = coordinates)
  read_study(x, y, annotations, data, NULL, rules, new_engine(1, FALSE))
}
