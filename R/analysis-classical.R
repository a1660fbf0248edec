# The comparators of scca_classical(). Each takes the same arguments.

check_f_rows <- function(sizes, design, remedy) {
  if (sum(sizes) >= design$n) {
    abort(
      paste0(
        "The F-test on ", sizes[[1L]], " and ", counted(sizes[[2L]], "column"), " needs more than ",
        sum(sizes), " rows, and there are ", describe_rows(design), "."
      ),
      remedy
    )
  }
}

f_test <- function(pillai, sizes, n) {
  smaller <- min(sizes)
  df <- c(num.df = prod(sizes), den.df = smaller * (n - 1 - max(sizes)))
  # A perfect fit has the largest F that rounding can tell apart.
  f <- df[[2L]] / df[[1L]] * pillai / pmax(smaller - pillai, .Machine$double.eps)
  list(
    statistic = c(F = f), parameter = df, estimate = c(`Pillai trace` = pillai),
    log_p = stats::pf(f, df[[1L]], df[[2L]], lower.tail = FALSE, log.p = TRUE)
  )
}

manova_test <- function(tables, design, sizes, engine) {
  check_f_rows(
    widths(tables), design, "For wide tables use sccatest(), or `method = \"bonferroni\"`."
  )
  greedy_steps(tables, engine)
  fit <- core_fit(engine_data(tables), FALSE, engine)
  c(f_test(fit$pillai, fit$ranks, design$n), list(method = "MANOVA F-test of the Pillai trace"))
}

selected_test <- function(tables, design, sizes, engine) {
  check_f_rows(sizes, design, "Lower `sx` and `sy`.")
  steps <- greedy_steps(tables, engine, sizes)
  c(f_test(sum(steps$increment), lengths(chosen_columns(steps)), design$n), list(
    selected = selected_positions(steps, tables),
    method = "F-test on selected variables (ignores selection)",
    caution = paste(
      "This p-value ignores selection, and is small even for unrelated tables.",
      "Use sccatest() or scca_permtest()."
    )
  ))
}

bonferroni_test <- function(tables, design, sizes, engine) {
  test <- selected_test(tables, design, sizes, engine)
  test$log_p <- min(0, test$log_p + sum(lchoose(widths(tables), lengths(test$selected))))
  test$method <- "F-test on selected variables, with Bonferroni correction"
  test$caution <- NULL
  test
}

higher_criticism_test <- function(tables, design, sizes, engine) {
  check_f_rows(sizes, design, "Lower `sx` and `sy`.")
  check_subsets(
    prod(choose(widths(tables), sizes)), "Higher criticism",
    "Use `method = \"bonferroni\"` or sccatest()", "sccatest.max_p_values", 2e6
  )
  check_memory(60 * prod(choose(widths(tables), sizes)), "Higher criticism", "Use fewer variables")
  plan_search("exhaustive", sizes[["x"]], sizes[["y"]], 0, tables, engine)
  greedy_steps(tables, engine)
  traces <- core_all_traces(engine_data(tables), sizes[["x"]], sizes[["y"]], engine)
  count <- length(traces)
  if (count < 3L) {
    abort(
      paste0(
        "Higher criticism needs at least 3 subsets without collinear columns, and there are ",
        count, "."
      ),
      "Use `method = \"manova\"`, or lower `sx` and `sy`."
    )
  }
  ranks <- seq_len(count %/% 2L)
  largest <- sort(traces, decreasing = TRUE)[ranks]
  p <- exp(unlist(lapply(split(largest, ranks %/% 100000L), function(some) {
    f_test(some, sizes, design$n)$log_p
  }), use.names = FALSE))
  statistic <- higher_criticism(p, count)
  log_log <- log(log(count))
  gumbel <- sqrt(2 * log_log) * statistic - (2 * log_log + (log(log_log) - log(4 * pi)) / 2)
  list(
    statistic = c(HC = statistic), parameter = c(subsets = count),
    log_p = if (gumbel > 30) -gumbel else log(-expm1(-exp(-gumbel))),
    method = "Higher criticism of the F-tests of all subsets",
    caution = "The subsets overlap, so this test rejects true null hypotheses too often."
  )
}

# `p` is the smaller half of `count` p-values, in rising order.
higher_criticism <- function(p, count) {
  shares <- seq_along(p) / count
  counts <- p > 1 / count
  # If all are too small to count, the last stands at the bound.
  if (!any(counts)) counts[length(p)] <- TRUE
  p <- pmin(pmax(p, 1 / count), 1 - .Machine$double.eps)
  max((sqrt(count) * (shares - p) / sqrt(p * (1 - p)))[counts])
}
