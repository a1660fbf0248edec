#' Simulate two related tables
#'
#' Draws two tables of normally distributed variables. In the paper's three models, columns `j`
#' and `l` among the first 100 of a table have correlation `0.5^abs(j - l)`, the others are
#' independent, and the whole relation runs through the first three columns of each table.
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
#'   \item{`"broad"`}{The first `breadth` columns of each table correlate with each other by
#'     `cohesion`, as the genes of a pathway do, and all others are independent. There is one
#'     relation: the means of those columns in the two tables have the correlation `tau`.}
#' }
#'
#' @param n A whole number: how many samples to draw.
#' @param p,q Whole numbers: how many columns `x` and `y` have.
#' @param model A string: `"N"`, `"A1"`, `"A2"` or `"broad"`. With `breadth`, the default is
#'   `"broad"`.
#' @param tau A number: the true root-Pillai trace. Where there is one relation, that is its
#'   correlation. It is 0 in Model N.
#' @param breadth A whole number: how many variables of each table carry the `"broad"` relation.
#' @param cohesion A number from 0 to below 1: the correlation between two such variables of one
#'   table. The higher it is, the easier the relation is to find.
#' @param ... Must be empty. It is there to catch misspelt arguments.
#' @return A list of the matrices `x` and `y`, and the number `tau`.
#' @examples
#' set.seed(1)
#' data <- scca_simulate(n = 500, p = 100, model = "A1", tau = 0.8)
#' sccatest(data$x, data$y, sx = 3)
#' @export
scca_simulate <- function(n, p, q = p, model = c("N", "A1", "A2", "broad"), tau = 0, ...,
                          breadth = NULL, cohesion = 0.25) {
  check_dots(...)
  if (missing(n) || missing(p)) {
    abort("`n` or `p` is missing.", "Give the numbers of samples and of variables.")
  }
  n <- check_count(n, "n")
  if (missing(model) && !is.null(breadth)) model <- "broad"
  model <- check_choice(model, "model", model_names)
  tau <- check_nonnegative(tau, "tau")
  widths <- c(x = check_count(p, "p"), y = check_count(q, "q"))
  check_model(model, tau, widths)
  check_breadth(breadth, cohesion, model, widths)
  check_memory(8 * n * sum(as.double(widths)), "The simulated data", "Lower `n`, `p` or `q`")

  if (model == "broad") {
    return(c(simulate_broad(n, widths, tau, breadth, cohesion), tau = tau))
  }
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

model_names <- c("N", "A1", "A2", "broad")
correlated_columns <- 100L

band_covariance <- function(rows, columns = rows) 0.5^abs(outer(rows, columns, `-`))

check_model <- function(model, tau, widths) {
  largest <- c(N = 0, A1 = 1, A2 = sqrt(14) / 3, broad = 1)[[model]]
  if (tau > largest) {
    abort(
      paste0(
        "`tau` is ", tau, ", but in Model ", model, " it is at most ", signif(largest, 4L), "."
      ),
      if (model == "N") "For related tables set `breadth`, or `model = \"A1\"`." else "Lower `tau`."
    )
  }
  if (model %in% c("A1", "A2") && min(widths) < 3L) {
    abort(
      paste("Model", model, "relates three columns of each table."),
      "Set `p` and `q` to at least 3."
    )
  }
}

check_breadth <- function(breadth, cohesion, models, widths) {
  if (is.null(breadth) == "broad" %in% models) {
    abort(
      "`breadth` and `model = \"broad\"` go together, and only one is set.",
      "Set `breadth` to the number of related variables in each table, and leave `model` out."
    )
  }
  if (!is.null(breadth) && check_count(breadth, "breadth") > min(widths)) {
    reject("breadth", paste("at most the", min(widths), "columns of a table"), breadth)
  }
  if (check_nonnegative(cohesion, "cohesion") >= 1) reject("cohesion", "below 1", cohesion)
}

simulate_broad <- function(n, widths, tau, breadth, cohesion) {
  members <- seq_len(breadth)
  tables <- Map(function(width, name) {
    values <- simulate_table(n, width, name, correlated = 0L)
    values[, members] <- sqrt(1 - cohesion) * values[, members] + sqrt(cohesion) * stats::rnorm(n)
    values
  }, widths, names(widths))
  # Only the mean of y's members changes, and it keeps its variance.
  means <- lapply(tables, function(values) rowMeans(values[, members, drop = FALSE]))
  tables$y[, members] <- tables$y[, members] + tau * means$x + (sqrt(1 - tau^2) - 1) * means$y
  tables
}

simulate_table <- function(n, width, name, correlated = correlated_columns) {
  # Drawn in pieces, so that R can be interrupted.
  values <- matrix(0, n, width, dimnames = list(NULL, paste0(name, seq_len(width))))
  for (columns in column_chunks(values)) values[, columns] <- stats::rnorm(n * length(columns))
  for (column in seq_len(min(width, correlated))[-1L]) {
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
