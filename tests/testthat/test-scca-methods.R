visits_study <- function() {
  data <- related(90, 6, 5, tau = 0.9)
  data$x[sample(540, 25)] <- NA
  data$x <- data.frame(data$x, kind = cut(data$y[, 3] + rnorm(90, sd = 0.3), 3, letters[1:3]))
  data$data <- data.frame(
    age = rnorm(90), person = paste0("p", sample(rep(1:30, 3))), row.names = rownames(data$y)
  )
  c(data, covariates = ~age, subjects = ~person)
}

test_that("predict() repeats the fitted preparation, under each comparison", {
  data <- visits_study()
  for (compare in c("all", "within", "between")) {
    fit <- run_scca(data, compare = compare, resamples = 255)
    scores <- predict(fit)
    expect_equal(sqrt(sum(cor(scores$x, scores$y)^2)), fit$sample_estimate)
    expect_equal(predict(fit, data$x, data$y, data = data$data), scores)
    people <- c("p3", "p7")
    rows <- which(data$data$person %in% people)
    some <- suppressMessages(predict(fit, x = data$x[rows, ], data = data$data))$x
    expect_equal(some, scores$x[rownames(some), ])
  }
  expect_setequal(rownames(some), people)
})

test_that("a gap in a new row gets the residual 0, and a missing covariate no score", {
  data <- related(80)
  z <- rnorm(80)
  fit <- scca(data$x, data$y, 1, covariates = z, resamples = 255)
  new <- unname(data$x[1:3, ])
  new[1, fit$selected$x] <- NA
  scores <- predict(fit, x = new, covariates = c(z[1], NA, z[3]))$x
  expect_equal(c(scores), c(0, NA, predict(fit)$x[[3]]))
  within <- scca(data$x, data$y, subjects = rep(1:20, 4), compare = "within", resamples = 255)
  expect_refusal(predict(within, x = data$x), "`subjects` is missing")
})

test_that("the interval is the same everywhere, and widens with its level", {
  data <- related(100, tau = 0.9)
  fit <- scca(data$x, data$y, resamples = 255)
  expect_equal(c(confint(fit)), c(fit$conf.int))
  expect_equal(fit$conf.int[1], unname(fit$estimate) - qnorm(0.975) * fit$stderr)
  expect_equal(sign(c(confint(fit, level = 0.999) - confint(fit))), c(-1, 1))
  expect_equal(unlist(glance(fit)[c("conf.low", "conf.high")]), c(fit$conf.int), ignore_attr = TRUE)
  fit$p.value <- 0.06
  expect_equal(confint(fit)[1], 0)
  expect_gt(confint(fit, level = 0.9)[1], 0)
})

test_that("the printout doubts the strength where it shows no relation", {
  data <- related(100, tau = 0.9)
  fit <- scca(data$x, data$y, resamples = 255)
  expect_no_match(capture_output(print(fit)), "Not shown|may be chance")
  fit$p.value <- 0.06
  expect_output(print(summary(fit)), "Not shown.*may be chance")
})

test_that("coef(), summary() and the tidiers agree with base R and the result", {
  data <- related(100, tau = 0.9)
  fit <- scca(data$x, data$y, transform = "none", resamples = 255)
  pairs <- cancor(data$x[, fit$selected$x], data$y[, fit$selected$y])
  expect_equal(coef(fit)$x, pairs$xcoef, ignore_attr = TRUE)
  expect_equal(summary(fit)$canonical_correlations, pairs$cor)
  expect_identical(list(tidy(fit), tidy(fit, "variables")), list(fit$pairs, fit$variables))
  expect_equal(tidy(fit, "test")$p.value, fit$p.value)
  expect_refusal(tidy(fit, "steps"), "one of")
})

test_that("each plot returns its numbers, and leaves the graphics settings alone", {
  withr::local_pdf(NULL)
  data <- visits_study()
  fit <- run_scca(data, resamples = 255)
  before <- par("mar", "mfrow")
  cells <- expect_invisible(plot(fit))
  expect_equal(cells[fit$pairs$variable_x[1], fit$pairs$variable_y[1]], fit$pairs$correlation[1])
  points <- plot(fit, "scores", colour = ~person, data = data$data[90:1, ])
  expect_equal(points$colour, data$data$person)
  expect_equal(points$x, predict(fit)$x[, 1], ignore_attr = TRUE)
  expect_equal(plot(fit, "scores", colour = data$data$age)$colour, data$data$age)
  expect_equal(sum(plot(fit, "selection")$selected), 6)
  expect_equal(nrow(plot(fit, "null")), 512)
  expect_equal(par("mar", "mfrow"), before)
  between <- run_scca(data, compare = "between", resamples = 255)
  expect_equal(nrow(plot(between, "scores", colour = ~person, data = data$data)), 30)
  unrelated <- scca(rnorm(40), rnorm(40), resamples = 255)
  for (type in c("pairs", "scores", "selection", "null")) expect_silent(plot(unrelated, type))
  expect_refusal(plot(fit, colour = ~person), "scores")
})

test_that("plots and tidy() follow R's conventions", {
  withr::local_pdf(NULL)
  data <- related(100, tau = 0.9)
  fit <- scca(data$x, data$y, resamples = 255)
  par(cex = 0.7)
  before <- par("mar", "mfrow", "cex")
  for (type in eval(formals(plot.scca_analysis)$type)) {
    expect_silent(plot(fit, type, main = quote(rho[1]), col = c("grey", "black")))
    expect_equal(par("mar", "mfrow", "cex"), before)
  }
  narrow <- tidy(fit, "test", conf.level = 0.5)
  expect_equal(c(narrow$conf.low, narrow$conf.high), c(confint(fit, level = 0.5)))
  expect_gt(narrow$conf.low, tidy(fit, "test")$conf.low)
  expect_refusal(tidy(fit, "relations", conf.level = 0.5), "pass it to scca")
  expect_identical(glance(fit)$correlation.low, fit$relations$conf.low[1])
})

test_that("long names keep what tells them apart", {
  start <- "d__Bacteria;p__Firmicutes;c__Clostridia;o__Oscillospirales;"
  lineages <- paste0(start, c("f__Ruminococcaceae;g__Gemmiger", "f__Oscillospiraceae;g__"))
  expect_equal(shorten(lineages), c("g__Gemmiger", "f__Oscillospiraceae"))
  middles <- paste0(strrep("a", 30), c("one", "two", "twin"), strrep("z", 30))
  short <- shorten(c(middles, "short", middles[1]))
  expect_true(all(mapply(grepl, c("one", "two", "twin", "^short$", "one"), short)))
  expect_lte(max(nchar(short)), 27)
})

test_that("printouts of long names fit the console", {
  data <- related(100, tau = 0.9)
  colnames(data$x) <- paste0(strrep("kingdom;", 12), "genus", 1:7)
  colnames(data$y) <- paste0("acid", 1:6, strrep("-glycerol", 10))
  results <- list(
    summary(scca(data$x, data$y, resamples = 255)), summary(sccatest(data$x, data$y, 3)),
    scca_permtest(data$x, data$y, permutations = 19), scca_search(data$x, data$y, 3)
  )
  for (result in results) {
    lines <- capture.output(print(result))
    expect_lte(max(nchar(lines)), 80)
    for (part in c("genus1", "genus2", "acid1", "acid2")) expect_match(lines, part, all = FALSE)
  }
})
