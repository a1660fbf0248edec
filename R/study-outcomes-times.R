# Censored times, through the suggested package survival.

survival_function <- function(name) {
  if (!requireNamespace("survival", quietly = TRUE)) {
    abort("Censored times need the package survival.", "Run install.packages(\"survival\").")
  }
  getExportedValue("survival", name)
}

# A group without events has no finite coefficient, and still has residuals.
fit_cox <- function(times, predictors, ...) {
  formula <- if (ncol(predictors) > 0L) times ~ predictors else times ~ 1
  suppressWarnings(survival_function("coxph")(formula, x = TRUE, ...))
}

# Events less those that the covariates predict. Their product with a score is the numerator of
# Cox's score test. They have a mean of 0 whatever the censoring, which their ranks would not.
martingale_residuals <- function(times, design) {
  cox <- fit_cox(times, new_adjustment(design$covariates)$basis)
  cbind(unname(stats::residuals(cox, type = "martingale")))
}

# Each sample's influence on the effect of each of the `scores`, which joins Cox's model of the
# covariates and is held at no effect.
cox_influences <- function(times, design, scores) {
  covariates <- new_adjustment(design$covariates)$basis
  start <- c(0, stats::coef(fit_cox(times, covariates)))
  start[is.na(start)] <- 0
  apply(scores, 2L, function(score) {
    cox <- fit_cox(times, cbind(score, covariates), init = start, iter.max = 0L)
    cbind(stats::residuals(cox, type = "dfbeta"))[, 1L]
  })
}
