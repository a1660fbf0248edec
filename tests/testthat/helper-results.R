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
    analysis = scca(x, y, covariates = data.frame(age), subjects = rep(1:100, 4), resamples = 255),
    replication = scca_replicate(
      scca(x[1:300, ], y[1:300, ], resamples = 255), x[301:400, -2], y[301:400, ],
      resamples = 255
    ),
    difference = scca_difference(x[, 1:9], y[, 1:9] * rep(c(1, -1), 200), rep(1:2, 200)),
    tables = scca_tables(list(a = x[1:90, 1:5], b = y[1:90, 1:5], c = x[11:90, 51:55])),
    outcomes = scca_outcomes(
      scca(x[1:200, 1:20], y[1:200, 1:20], covariates = age[1:200] + 0.5, resamples = 255),
      data.frame(weight = x[1:200, 2] + x[201:400, 50], site = gl(4, 50, labels = letters[1:4])),
      resamples = 255
    )
  )
}

# Visits with missing values, a factor and covariates.
example_study <- function() {
  x <- scca_example$x[1:120, 1:8]
  y <- scca_example$y[1:120, 1:6]
  x[seq(5, 900, by = 37)] <- NA
  list(
    x = data.frame(x, kind = cut(y[, 3] + x[, 8], 3, letters[1:3])), y = y,
    covariates = ~ splines::ns(age, 2) + site, subjects = ~person,
    data = data.frame(
      age = 20 + 1:120 %% 47, site = c("north", "south"), person = paste0("p", rep(1:40, each = 3)),
      row.names = rownames(x)
    )
  )
}

# Results of scca() under each comparison, and one that shows no relation.
example_analyses <- function() {
  withr::local_seed(1)
  comparisons <- c(all = "all", within = "within", between = "between")
  c(
    lapply(comparisons, \(compare) run_scca(example_study(), compare = compare, resamples = 255)),
    list(unrelated = scca(
      scca_example$x[1:50, 11:20], scca_example$y[51:100, 11:15] |> unname(),
      transform = "none", resamples = 255
    ))
  )
}
