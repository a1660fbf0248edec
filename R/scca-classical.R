#' Classical tests, for comparison
#'
#' The comparators of McKeague and Zhang. All rest on the F approximation to the
#' Pillai trace that [summary.manova()] uses, and so on normal data.
#'
#' \describe{
#'   \item{`"manova"`}{The F-test on all columns. It needs more rows than the
#'     blocks have columns together.}
#'   \item{`"selected"`}{The F-test on the columns that the greedy search
#'     selects. It ignores the selection, and rejects nearly always.}
#'   \item{`"bonferroni"`}{That p-value times the number of subsets,
#'     `choose(p, sx) * choose(q, sy)`. Valid, and conservative beyond one pair.}
#'   \item{`"higher_criticism"`}{Higher criticism of the N p-values of all
#'     subsets: over the smaller half, ignoring those at or below 1 / N, with the
#'     Gumbel limit as its null distribution. The p-values are dependent, so it
#'     rejects too often.}
#' }
#'
#' @inheritParams sccatest
#' @param method A string: the test.
#' @return A list of class `c("scca_classical", "htest")`, with `statistic`,
#'   `parameter`, `p.value` and its logarithm `log_p`, which does not underflow.
#'   The F-tests add the Pillai trace as `estimate`, and those that search add
#'   `selected`.
#' @examples
#' x <- scca_example$x
#' y <- scca_example$y
#' scca_classical(x[, 1:5], y[, 1:5])
#' scca_classical(x, y, "bonferroni", sx = 3)
#' @export
scca_classical <- function(x, y, method = c("manova", "selected", "bonferroni", "higher_criticism"),
                           sx = 1, sy = sx,
                           covariates = NULL, transform = c("none", "rank"),
                           na.action = na.fail, assay = NULL,
                           threads = getOption("sccatest.threads", 2),
                           progress = interactive(), ..., data = NULL) {
  check_dots(...)
  tests <- list(
    manova = manova_test, selected = selected_test, bonferroni = bonferroni_test,
    higher_criticism = higher_criticism_test
  )
  method <- check_choice(method, "method", names(tests))
  input <- read_input(
    x, y, covariates, transform, na.action, assay, new_engine(threads, progress),
    data = data
  )
  sizes <- check_sparsity(sx, sy, c(x = !missing(sx), y = !missing(sy)), input)
  test <- tests[[method]](input, sizes)
  structure(class = c("scca_classical", "htest"), c(test, list(
    p.value = exp(test$log_p),
    data.name = name_data(substitute(x), substitute(y)),
    data = describe_input(input),
    format_version = format_version
  )))
}

#' @export
print.scca_classical <- function(x, ...) {
  NextMethod()
  print_reading(x[["data"]])
  if (!is.null(x$selected)) print_selected(x$selected)
  if (!is.null(x$caution)) print_text(x$caution)
  invisible(x)
}

check_f_rows <- function(sizes, input, remedy) {
  if (sum(sizes) >= input$n) {
    abort(
      paste0(
        "The F-test on ", sizes[[1L]], " and ", counted(sizes[[2L]], "column"), " needs more than ",
        sum(sizes), " rows, and there are ", describe_rows(input), "."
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

manova_test <- function(input, sizes) {
  check_f_rows(input$widths, input, "For wide blocks use sccatest(), or `method = \"bonferroni\"`.")
  warn_if_any_perfect(input)
  fit <- core_fit(engine_data(input), FALSE, input$engine)
  c(f_test(fit$pillai, fit$ranks, input$n), list(method = "MANOVA F-test of the Pillai trace"))
}

selected_test <- function(input, sizes) {
  check_f_rows(sizes, input, "Lower `sx` and `sy`.")
  steps <- greedy_steps(input, sizes)
  c(f_test(sum(steps$increment), lengths(chosen_columns(steps)), input$n), list(
    selected = selected_positions(steps, input),
    method = "F-test on selected variables (ignores selection)",
    caution = paste(
      "This p-value ignores selection, and is small even for unrelated blocks.",
      "Use sccatest() or scca_permtest()."
    )
  ))
}

bonferroni_test <- function(input, sizes) {
  test <- selected_test(input, sizes)
  test$log_p <- min(0, test$log_p + sum(lchoose(input$widths, lengths(test$selected))))
  test$method <- "F-test on selected variables, with Bonferroni correction"
  test$caution <- NULL
  test
}

higher_criticism_test <- function(input, sizes) {
  check_f_rows(sizes, input, "Lower `sx` and `sy`.")
  check_subsets(
    prod(choose(input$widths, sizes)), "Higher criticism",
    "Use `method = \"bonferroni\"` or sccatest()", "sccatest.max_p_values", 2e6
  )
  check_memory(60 * prod(choose(input$widths, sizes)), "Higher criticism", "Use fewer variables")
  plan_search("exhaustive", sizes[["x"]], sizes[["y"]], 0, input)
  warn_if_any_perfect(input)
  traces <- core_all_traces(engine_data(input), sizes[["x"]], sizes[["y"]], input$engine)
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
    f_test(some, sizes, input$n)$log_p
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
