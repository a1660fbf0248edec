# Fits the rules of thumb in docs/performance.md to times on this machine, and says how near
# they come. It takes about a minute. Run it alone:
#
#   Rscript bench/rules.R
source("bench/study.R")
source("bench/timing.R")
options(sccatest.threads = 2)

# A rule is a sum of these terms, each times its own number.
terms <- list(
  scca = expression(1, p * q, n * p * q, (p + q), n * (p + q)),
  sccatest = expression(n * p * q, n * min(n, 2000) * (p + q), (p + q)),
  permutation = expression(n * p * q, n * (p + q))
)

shapes <- data.frame(
  n = c(50, 100, 120, 150, 300, 600, 800, 1500, 3000, 8000),
  p = c(20000, 300, 8000, 50000, 12000, 4000, 10000, 2500, 1500, 400),
  q = c(2000, 300, 4000, 40, 800, 4000, 100, 1500, 500, 300)
)

measure <- function(n, p, q) {
  data <- scca_simulate(n, p, q, "A1", 0.8)
  c(
    scca = seconds(function() scca(data$x, data$y)),
    sccatest = seconds(function() sccatest(data$x, data$y, 3)),
    permutation = seconds(function() scca_permtest(data$x, data$y, permutations = 99)) / 99
  )
}

# The numbers have one digit, and make the ratios to the `times` as near 1 as can be.
fit_rule <- function(call, times) {
  values <- t(apply(shapes, 1, function(shape) vapply(terms[[call]], eval, 0, as.list(shape))))
  misfit <- function(logs) sum(log(values %*% exp(logs) / times)^2)
  start <- log(apply(times / values, 2, min) / 2)
  numbers <- signif(exp(stats::optim(start, misfit, method = "BFGS")$par), 1)
  rule <- paste(numbers, "*", as.character(terms[[call]]), collapse = " + ")
  data.frame(
    call, shapes,
    seconds = signif(times, 3), over_rule = round(times / c(values %*% numbers), 2),
    rule = sub(" * 1 ", " ", rule, fixed = TRUE),
    at_500_50000_5000 = signif(eval(str2lang(rule), list(n = 500, p = 5e4, q = 5000)), 2)
  )
}

set.seed(1)
invisible(measure(50, 20, 20))
times <- do.call(mapply, c(measure, shapes))
results <- do.call(rbind, lapply(names(terms), function(call) fit_rule(call, times[call, ])))
results$commit <- measured_commit()
write.csv(results, result_file("rules"), row.names = FALSE)
print(unique(results[c("call", "rule", "at_500_50000_5000")]), row.names = FALSE, width = 150)
cat(sum(abs(log2(results$over_rule)) <= 1), "of", nrow(results), "are within a factor of two.\n")
