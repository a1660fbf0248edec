# Sets the rules of thumb in docs/performance.md against measured times. The rules were
# chosen with some of these shapes in view, so it is no independent test. Run it alone:
#
#   Rscript bench/rules.R
source("bench/study.R")
source("bench/timing.R")
options(sccatest.threads = 2)

rules <- function(n, p, q) {
  c(
    scca = p * q * (1e-7 + 7e-11 * n) + (p + q) * (2e-5 + 5e-7 * n),
    sccatest = n * (5e-11 * p * q + 2.7e-10 * min(n / 4, 500) * (p + q)),
    permutation = n * (6e-12 * p * q + 7e-10 * (p + q))
  )
}

shapes <- data.frame(
  n = c(50, 120, 150, 300, 600, 800, 1500, 3000, 8000),
  p = c(20000, 8000, 50000, 12000, 4000, 10000, 2500, 1500, 400),
  q = c(2000, 4000, 40, 800, 4000, 100, 1500, 500, 300)
)

measured_over_rule <- function(n, p, q) {
  data <- scca_simulate(n, p, q)
  times <- vapply(FUN = seconds, FUN.VALUE = 0, list(
    scca = function() scca(data$x, data$y),
    sccatest = function() sccatest(data$x, data$y, 3),
    permutation = function() scca_permtest(data$x, data$y, permutations = 199)
  ))
  round(times / c(1, 1, 199) / rules(n, p, q), 2)
}

set.seed(1)
results <- cbind(shapes, t(mapply(measured_over_rule, shapes$n, shapes$p, shapes$q)))
results$commit <- measured_commit()
write.csv(results, "bench/results/rules.csv", quote = FALSE, row.names = FALSE)
print(results, row.names = FALSE)
