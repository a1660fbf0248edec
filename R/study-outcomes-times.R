# Censored times, through the suggested package survival.

survival_function <- function(name) {
  if (!requireNamespace("survival", quietly = TRUE)) {
    abort("Censored times need the package survival.", "Run install.packages(\"survival\").")
  }
  getExportedValue("survival", name)
}

# Cox's model of the covariates. Any `score` joins them as the first term, and is held at no effect.
fit_cox <- function(times, design, score = NULL) {
  # A group without events has no finite coefficient, and still has residuals.
  cox <- function(predictors, ...) {
    formula <- if (ncol(predictors) > 0L) times ~ predictors else times ~ 1
    suppressWarnings(survival_function("coxph")(formula, x = TRUE, ...))
  }
  covariates <- new_adjustment(design$covariates)$basis
  null <- cox(covariates)
  if (is.null(score)) {
    return(null)
  }
  start <- c(0, stats::coef(null))
  cox(cbind(score, covariates), init = replace(start, is.na(start), 0), iter.max = 0L)
}

# Events less those that the covariates predict. Their product with a score is the numerator of
# Cox's score test. They have a mean of 0 whatever the censoring, which their ranks would not.
martingale_residuals <- function(times, design) {
  cbind(unname(stats::residuals(fit_cox(times, design), type = "martingale")))
}
