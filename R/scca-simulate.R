#' Simulate the paper's models
#'
#' Draws two tables of normally distributed variables. Within each, columns `j` and `l`
#' among the first 100 have correlation `0.5^abs(j - l)`, and the others are independent.
#' The whole relation between the tables runs through the first three columns of each.
#' [sccatest-glossary] defines the terms.
#'
#' \describe{
#'   \item{`"N"`}{The tables are independent.}
#'   \item{`"A1"`}{There is one canonical correlation, `tau`, between the sums of the first
#'     three columns.}
#'   \item{`"A2"`}{There are three canonical correlations, `tau * 1:3 / sqrt(14)`. Their
#'     directions are the columns of the symmetric inverse square root of the
#'     first three columns' covariance. The paper prints unit vectors, which are
#'     not orthonormal under that covariance, so their true value is not `tau`.}
#' }
#'
#' @param n A whole number: how many samples to draw.
#' @param p,q Whole numbers: how many columns `x` and `y` have.
#' @param model A string: `"N"`, `"A1"` or `"A2"`.
#' @param tau A number: the true root-Pillai trace. It is 0 in Model N.
#' @param ... Must be empty. It is there to catch misspelt arguments.
#' @return A list of the matrices `x` and `y`, and the number `tau`.
#' @examples
#' set.seed(1)
#' data <- scca_simulate(n = 500, p = 100, model = "A1", tau = 0.8)
#' sccatest(data$x, data$y, sx = 3)
#' @export
scca_simulate <- function(n, p, q = p, model = c("N", "A1", "A2"), tau = 0, ...) {
  check_dots(...)
  if (missing(n) || missing(p)) {
    abort("`n` or `p` is missing.", "Give the numbers of samples and of variables.")
  }
  n <- check_count(n, "n")
  model <- check_choice(model, "model", model_names)
  tau <- check_nonnegative(tau, "tau")
  widths <- c(x = check_count(p, "p"), y = check_count(q, "q"))
  check_model(model, tau, widths)
  check_memory(8 * n * sum(as.double(widths)), "The simulated data", "Lower `n`, `p` or `q`")

  x <- simulate_table(n, widths[["x"]], "x")
  y <- simulate_table(n, widths[["y"]], "y")
  if (model != "N") {
    # Only y's canonical variates change: each is mixed with its partner in x.
    pairs <- canonical_pairs(model, tau)
    variates <- function(values, weights) {
      values[, 1:3, drop = FALSE] %*% pairs$directions %*% diag(weights, length(weights))
    }
    change <- variates(x, pairs$rho) + variates(y, sqrt(pmax(0, 1 - pairs$rho^2)) - 1)
    band <- seq_len(min(widths[["y"]], correlated_columns))
    y[, band] <- y[, band] + change %*% crossprod(pairs$directions, band_covariance(1:3, band))
  }
  list(x = x, y = y, tau = tau)
}

model_names <- c("N", "A1", "A2")
correlated_columns <- 100L

band_covariance <- function(rows, columns = rows) 0.5^abs(outer(rows, columns, `-`))

check_model <- function(model, tau, widths) {
  largest <- c(N = 0, A1 = 1, A2 = sqrt(14) / 3)[[model]]
  if (tau > largest) {
    abort(
      paste0(
        "`tau` is ", tau, ", but in Model ", model, " it is at most ", signif(largest, 4L), "."
      ),
      if (model == "N") "For related tables set `model` to \"A1\" or \"A2\"." else "Lower `tau`."
    )
  }
  if (model != "N" && min(widths) < 3L) {
    abort(
      paste("Model", model, "relates three columns of each table."),
      "Set `p` and `q` to at least 3."
    )
  }
}

simulate_table <- function(n, width, name) {
  # Drawn in pieces, so that R can be interrupted.
  values <- matrix(0, n, width, dimnames = list(NULL, paste0(name, seq_len(width))))
  for (columns in column_chunks(values)) values[, columns] <- stats::rnorm(n * length(columns))
  for (column in seq_len(min(width, correlated_columns))[-1L]) {
    values[, column] <- 0.5 * values[, column - 1L] + sqrt(0.75) * values[, column]
  }
  values
}

canonical_pairs <- function(model, tau) {
  covariance <- band_covariance(1:3)
  if (model == "A1") {
    return(list(rho = tau, directions = matrix(1 / sqrt(sum(covariance)), 3L)))
  }
  spectrum <- eigen(covariance, symmetric = TRUE)
  list(
    rho = tau * (1:3) / sqrt(14),
    directions = spectrum$vectors %*% (t(spectrum$vectors) / sqrt(spectrum$values))
  )
}
