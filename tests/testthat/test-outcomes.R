set.seed(1)
study <- with_names(draw_relations(150, 2))
first <- rowMeans(study$x[, 1:30] %*% diag(sign(cor(study$x[, 1:30], study$x[, 1]))[, 1]))
sheet <- data.frame(
  age = runif(150, 20, 70), weight = first + rnorm(150), noise = rnorm(150),
  diagnosis = cut(first + rnorm(150), 3, c("mild", "moderate", "severe")),
  ill = first + rnorm(150) > 0, days = rexp(150, exp(first)), died = runif(150) < 0.7,
  row.names = rownames(study$x)
)
study[c("covariates", "data")] <- list(~age, sheet)
fit <- analyse(study, transform = "none", curves = FALSE)
held_out <- predict(fit, type = "held_out")
sums <- held_out$x + held_out$y

outcomes_of <- function(outcomes, ..., of = fit) {
  withr::with_seed(1, scca_outcomes(of, outcomes, ..., resamples = 255))
}

test_that("correlations and what remains are those of lm(), and p-values are near its own", {
  found <- outcomes_of(~ weight + diagnosis + noise, sheet)
  left <- function(values, ...) resid(lm(values ~ ., sheet[c("age", ...)]))
  effects <- split(found$effects, found$effects$outcome)
  expect_equal(effects$weight$correlation, c(cor(left(sheet$weight), sums)))
  expect_equal(
    effects$diagnosis$correlation^2,
    unname(1 - colSums(left(sums, "diagnosis")^2) / colSums(sums^2))
  )
  expect_equal(
    effects$diagnosis$remaining,
    unname(diag(cor(left(held_out$x, "diagnosis"), left(held_out$y, "diagnosis"))))
  )
  expect_equal(effects$weight$original, fit$relations$correlation[1:2])
  exact <- coef(summary(lm(noise ~ age + sums[, 1], sheet)))[3, 4]
  expect_lt(abs(effects$noise$p.value[1] - exact), 0.12)
  expect_identical(found$outcomes$p.adjusted <= 0.05, c(TRUE, TRUE, FALSE))
  expect_identical(found$outcomes$p.adjusted, p.adjust(found$outcomes$p.value))
  expect_identical(found$p.value, min(found$outcomes$p.adjusted))
  expect_true(with(found$effects, all(conf.low <= correlation & correlation <= conf.high)))
})

test_that("a relation that is only the difference between groups does not remain", {
  set.seed(2)
  ill <- gl(2, 60)
  apart <- change_tables(draw_relations(120, 0), \(table) table + 2 * outer(ill == 2, 1:100 <= 30))
  effect <- outcomes_of(ill, of = analyse(apart))$effects[1, ]
  expect_gt(effect$original, 0.85)
  expect_lt(abs(effect$remaining), 0.3)
})

test_that("every form of an outcome gives the same, matched by name", {
  expected <- outcomes_of(~ill, sheet)$effects[-1]
  longer <- rbind(sheet, other = sheet[1, ])[151:1, ]
  forms <- list(
    sheet$ill, setNames(longer$ill, rownames(longer)), factor(sheet$ill), sheet["ill"],
    data.frame(id = rownames(longer), ill = longer$ill), as.character(sheet$ill)
  )
  for (form in forms) expect_equal(outcomes_of(form)$effects[-1], expected)
  expect_equal(outcomes_of(~ill, longer)$effects[-1], expected)
  expect_identical(scca_outcomes(fit, sheet$ill)$outcomes[c("outcome", "kind")], data.frame(
    outcome = "ill", kind = "TRUE against FALSE"
  ))
})

test_that("each outcome uses the samples that have it, among those that the fit kept", {
  gaps <- replace(sheet$weight, 1:40, NA)
  found <- outcomes_of(data.frame(gaps, whole = sheet$noise))
  expect_identical(found$outcomes$samples, c(110L, 150L))
  left <- resid(lm(cbind(gaps, sums) ~ sheet$age))
  expect_equal(found$effects$correlation[1:2], unname(cor(left)[1, -1]))
  expect_equal(outcomes_of(gaps)$effects$correlation, found$effects$correlation[1:2])
  fewer <- analyse(list(x = unname(study$x), y = unname(study$y), covariates = gaps))
  expect_equal(outcomes_of(sheet$noise, of = fewer), outcomes_of(sheet$noise[-(1:40)], of = fewer))
})

test_that("censored times agree with Cox's score test", {
  skip_if_not_installed("survival")
  withr::local_pdf(NULL)
  found <- outcomes_of(~ Surv(days, died), sheet)
  times <- survival::Surv(sheet$days, sheet$died)
  martingale <- resid(survival::coxph(times ~ sheet$age))
  expect_equal(found$effects$correlation, c(cor(resid(lm(martingale ~ sheet$age)), sums)))
  expect_lt(found$p.value, 0.01)
  expect_equal(outcomes_of(times)$effects[-1], found$effects[-1])
  expect_equal(outcomes_of(data.frame(times))$effects[-1], found$effects[-1])
  expect_identical(outcomes_of(~ Surv(replace(days, 1:9, NA), died), sheet)$outcomes$samples, 141L)
  expect_identical(nrow(plot(found, outcome = 1)), 150L)
  expect_refusal(outcomes_of(~ Surv(days, died & FALSE), sheet), "no events")
  expect_refusal(outcomes_of(~ Surv(days, died, type = "left"), sheet), "on the right")
})

test_that("the statistic is the robust score test of lm() and of Cox's model", {
  skip_if_not_installed("survival")
  rules <- scca_rules("none", "all", "none", curves = FALSE)
  study_of <- function(outcome) outcome_study(outcome, held_out, fit, rules, new_engine(1, FALSE))
  families <- rep(1:50, 3)
  groups <- study_of(sheet$diagnosis)$outcome$values[, 1:2]
  parts <- apply(sums[, 1] * groups, 2, tapply, families, sum)
  expect_equal(
    studentised_sums(sums, families, groups)[1],
    c(colSums(parts) %*% solve(crossprod(parts), colSums(parts)))
  )
  times <- survival::Surv(sheet$days, sheet$died)
  alone <- study_of(times)
  alone$design <- new_design(list(), 150, rules)
  robust <- apply(sums, 2, function(score) survival::coxph(times ~ score, robust = TRUE)$rscore)
  expect_equal(cox_statistics(sums, alone), unname(robust))
})

test_that("a permutation moves whole subjects, within their cells", {
  set.seed(6)
  units <- rep(1:24, 3)
  cells <- units %% 2 + 1
  strata <- plan_strata(units, cells, matrix(0, 72, 0), FALSE)
  orders <- draw_row_orders(strata, 3)
  moved <- orders[, 3]
  expect_false(anyDuplicated(t(orders)) > 0)
  expect_setequal(moved, 1:72)
  expect_identical(cells[moved], cells)
  expect_identical(nrow(unique(cbind(units, units[moved]))), 24L)
  expect_gt(mean(units[moved] != units), 0.5)
})

test_that("the fit's subjects, comparison and depths apply", {
  set.seed(3)
  visits <- draw_relations(8, 1, visits = 12)
  trait <- rowsum(visits$x[, 1], visits$subjects)[visits$subjects]
  # Eight subjects allow 128 sign flips, however many samples they give.
  expect_gte(quietly(outcomes_of(trait, of = analyse(visits)))$p.value, 1 / 128)
  visits <- draw_relations(40, 1, visits = 3)
  trait <- rowsum(visits$x[, 1], visits$subjects)[visits$subjects]
  between <- analyse(visits, compare = "between")
  expect_lt(outcomes_of(trait, of = between)$p.value, 0.01)
  each <- setNames(trait[!duplicated(visits$subjects)], 1:40)
  expect_equal(outcomes_of(rev(each), of = between), outcomes_of(trait, of = between))
  within <- analyse(visits, compare = "within")
  expect_lt(outcomes_of(visits$x[, 1], of = within)$p.value, 0.01)
  expect_refusal(outcomes_of(trait, of = within), "constant within subjects")
  reads <- change_tables(draw_relations(80, 1), function(values) round(exp(values + 2)))
  counted <- analyse(reads, counts = "x")
  expect_refusal(outcomes_of(log1p(rowSums(reads$x)), of = counted), "among the covariates")
})

test_that("outcomes that cannot be tested are refused, with a remedy that works", {
  expect_refusal(outcomes_of(~ weight + age, sheet), "\"age\": It is among the covariates")
  expect_refusal(outcomes_of(~ exp(-age / 10), sheet), "among the covariates")
  expect_refusal(outcomes_of(sub(".", ",", sheet$weight, fixed = TRUE)), "looks like numbers")
  expect_s3_class(outcomes_of(~age, sheet, of = analyse(study[c("x", "y")])), "scca_outcomes")
  expect_refusal(outcomes_of(rep(1, 150)), "constant")
  expect_refusal(outcomes_of(1:150 <= 2), "fewer than two groups")
  expect_refusal(outcomes_of(replace(sheet$weight, 6:150, NA)), "known for 5 samples")
  expect_refusal(outcomes_of(replace(sheet$weight, 1, Inf)), "infinite")
  expect_refusal(outcomes_of(~ ill:died, sheet), "interaction")
  expect_identical(outcomes_of(~ interaction(ill, died), sheet)$outcomes$kind, "4 groups")
  expect_refusal(outcomes_of("weight"), "outcomes = ~ weight")
  expect_refusal(outcomes_of(~wieght, sheet), "weight")
  expect_refusal(outcomes_of(sheet$weight[-1]), "149")
  expect_refusal(scca_outcomes(sheet, ~ill), "result of scca")
  expect_refusal(outcomes_of(sheet$ill, of = analyse(study, relations = 0)), "`relations = 0`")
})

test_that("the printout, the plots and the data frames show the same effects", {
  withr::local_pdf(NULL)
  found <- outcomes_of(~ weight + diagnosis, sheet)
  expect_match(printed(found), "adjusted for: age .* Yes, at the 5% level.* 3 groups")
  before <- par("mar", "mfrow", "cex")
  expect_equal(c(t(plot(found, main = quote(rho)))), tidy(found)$correlation)
  expect_equal(plot(found, outcome = "weight", col = "red")$outcome, sheet$weight)
  expect_equal(cor(plot(found, outcome = 2, relation = 2)$relation_2, sums[, 2]), 1)
  expect_equal(par("mar", "mfrow", "cex"), before)
  expect_refusal(plot(found, outcome = "height"), "one of \"weight\"")
  expect_identical(tidy(found, "outcomes"), found$outcomes)
  expect_identical(glance(found)$significant_outcomes, 2L)
  set.seed(4)
  unrelated <- outcomes_of(sheet$ill, of = analyse(draw_relations(150, 0)))
  expect_match(printed(unrelated), "may be chance")
})

test_that("a stored fit holds no environment of the user's formulas", {
  size <- function() {
    ballast <- rnorm(1e6)
    length(serialize(analyse(replace(study, "covariates", list(~age))), NULL))
  }
  expect_lt(size(), 1e6)
})

test_that("the real studies' outcomes can be tested", {
  skip_on_cran()
  skip_if_not_installed("survival")
  outcomes <- list(sinha = ~Study.Group, franzosa = ~diseaseCat, breast = ~ Surv(OS.time, OS))
  found <- Map(function(name, formula) {
    study <- real_studies[[name]](data_file)
    outcomes_of(formula, study$data, of = analyse(study[c("x", "y")]))
  }, names(outcomes), outcomes)
  expect_identical(unname(sapply(found, \(one) one$outcomes$samples)), c(131L, 155L, 320L))
  expect_lt(found$franzosa$p.value, 0.01)
  expect_gt(found$franzosa$effects$remaining[1], 0.8)
})

test_that("the fit's coordinates apply, so that a trend in time is no outcome", {
  set.seed(5)
  drifting <- function(values) c(stats::filter(values, 0.9, "recursive"))
  series <- change_tables(draw_relations(120, 1), function(values) apply(values, 2, drifting))
  timed <- quietly(scca(series$x, series$y, coordinates = 1:120, resamples = 255, relations = 1))
  p_values <- replicate(20, scca_outcomes(timed, drifting(rnorm(120)), resamples = 255)$p.value)
  expect_lte(sum(p_values <= 0.05), 4)
  expect_lt(outcomes_of(series$x[, 1], of = timed)$p.value, 0.01)
  expect_identical(outcomes_of(replace(series$x[, 1], 1:9, NA), of = timed)$outcomes$samples, 111L)
})
