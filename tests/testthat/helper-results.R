# One result of each class.
example_results <- function() {
  x <- scca_example$x
  y <- scca_example$y
  age <- rep(1:20, 20)
  withr::local_seed(1)
  list(
    test = sccatest(x, y, 3),
    adjusted = sccatest(x, y, 2, covariates = data.frame(age), transform = "rank"),
    search = scca_search(x, y, 3),
    path = suppressWarnings(scca_path(x, y, c(1:3, 45))),
    permutation = scca_permtest(x, y, permutations = 99, blocks = age),
    classical = scca_classical(x, y, "selected"),
    submodularity = scca_submodularity(x, y, draws = 20),
    power = scca_power(100, 5, "A1", c(0.3, 0.6), 2, c("one_step", "manova"), 10),
    analysis = scca(x, y, covariates = data.frame(age), subjects = rep(1:100, 4), resamples = 255)
  )
}
