data <- related()
x <- data$x
y <- data$y
sheet <- data.frame(
  age = runif(70, 20, 80), site = sample(c("a", "b", "c"), 70, TRUE), dose = rep(1:2, 35),
  row.names = paste0("s", 1:70)
)
own <- sheet[1:60, ]
sheet <- sheet[sample(70), ]

test_that("a formula adjusts for its model matrix on the analysed samples", {
  degrees <- 3
  formulas <- list(
    ~ age + site, ~., ~ . - age, ~ age * site, ~ site:factor(dose), ~ 0 + age:dose,
    ~ splines::ns(age, degrees) * site, ~ poly(age, 2) + I(age > 50)
  )
  # Curves are sought in each column, so they can differ between two codings of an interaction.
  straight <- c(published, scca = function(...) analyses$scca(..., curves = FALSE))
  for (formula in formulas) {
    expect_equal(
      run_all(x, y, covariates = formula, data = sheet, functions = straight),
      run_all(x, y, covariates = model.matrix(formula, own), functions = straight),
      info = deparse(formula)
    )
  }
  expect_equal(run_all(x, y, covariates = ~1, data = sheet), run_all(x, y))
})

test_that("variables outside the sheet are matched as vectors are", {
  expected <- run_all(x, y, covariates = own[c("age", "site")])
  age <- own$age
  site <- rev(setNames(own$site, rownames(own)))
  expect_equal(run_all(x, y, covariates = ~ age + site), expected)
  expect_equal(run_all(x, y, covariates = ~ own$age + own[, "site"]), expected)
  expect_equal(run_all(x, y, covariates = ~ age + site, data = sheet["age"]), expected)
})

test_that("bases are built once incomplete samples are dropped", {
  sheet["s3", "age"] <- x[5, 1] <- NA
  gone <- c(3, 5)
  for (formula in c(~ splines::ns(age, 3), ~ poly(age, 2))) {
    expect_equal(
      run_published(x, y, covariates = formula, data = sheet, na.action = na.omit),
      run_published(x[-gone, ], y[-gone, ], covariates = model.matrix(formula, own[-gone, ]))
    )
  }
})

test_that("blocks may be a formula", {
  null <- function(...) withr::with_seed(1, quietly(scca_permtest(x, y, ...)))$null_statistics
  expect_equal(null(blocks = ~ site:dose, data = sheet), null(blocks = own[c("site", "dose")]))
})

test_that("a Bioconductor object brings its own sheet", {
  skip_if_not_installed("SummarizedExperiment")
  experiment <- SummarizedExperiment::SummarizedExperiment(list(t(x)), colData = own)
  expect_equal(run_all(experiment, y, covariates = ~age), run_all(x, y, covariates = own$age))
})

test_that("formulas that cannot be used are refused", {
  refuse <- function(pattern, formula, data = sheet) {
    expect_refusal(quietly(scca_search(x, y, covariates = formula, data = data)), pattern)
  }
  refuse("`Age`, which was not found.*has `age`", ~Age)
  refuse("`time`, which was not found.*`data`", ~time, NULL)
  refuse("left side", y ~ age)
  refuse("random effect.*subjects", ~ age + (1 | site))
  refuse("offset", ~ offset(age))
  refuse("dot", ~., NULL)
  refuse("cannot be evaluated", ~ log(site))
  refuse("has 1 value.*60 samples", ~ mean(age))
  refuse("Only `x` has \"s1\"", ~age, own[-1, ])
  refuse("`data` must be a data frame", ~age, "sheet.csv")
})

test_that("predict() evaluates the fitted formula on new rows", {
  fit <- quietly(sccatest(x, y, 2, covariates = ~ splines::ns(age, 3) * site, data = sheet))
  expected <- lapply(predict(fit), function(scores) scores[4:6, ])
  expect_equal(quietly(predict(fit, x[4:6, ], y[4:6, ], data = sheet)), expected)
  expect_equal(predict(fit, x[4:6, ], y[4:6, ], covariates = own[4:6, ]), expected)
  expect_refusal(predict(fit, x, data = own["age"]), "lacks \"site\"")
  expect_refusal(predict(fit, x, data = transform(own, site = "d")), "\"d\"")
})

test_that("a result does not keep the formula's environment", {
  size <- function(ballast) {
    force(ballast)
    length(serialize(quietly(sccatest(x, y, covariates = ~ poly(age, 2), data = own)), NULL))
  }
  expect_equal(withr::with_seed(1, size(numeric(1e5))), withr::with_seed(1, size(0)))
})
