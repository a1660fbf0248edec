# Sequencing depth, in counts and in the forms that are made from them.
skip_on_cran()

analyse <- function(study, ...) {
  force(study)
  withr::with_seed(1, run_scca(study, resamples = 255, relations = 0, ...))
}

read_depth <- function(x, y = NULL) {
  tables <- Map(new_table, c(x = "x", y = "y"), list(x, y %||% x))
  find_depth(tables, c("x", if (!is.null(y)) "y"))
}

warns_of_depth <- function(study) {
  "depth" %in% quietly(prepared(study$x, study$y, study$covariates))$problems
}

test_that("shared depth draws a warning in every form, and `counts` ends it", {
  set.seed(1)
  for (form in setdiff(names(transformed_forms), "scaled_logs")) {
    study <- draw_shared_depth(form, 100, 80)
    counts <- follow_advice(analyse(study), "set `counts = ([^`]*)`")
    warned <- quietly(analyse(study))
    expect_equal(warned$diagnostics$problems, "depth")
    fit <- expect_silent(analyse(study, counts = counts))
    expect_gt(fit$p.value, 0.01)
    expect_true(fit$diagnostics$reliable)
  }
  expect_true(expect_silent(analyse(study, counts = "none"))$diagnostics$reliable)
})

test_that("scaled columns draw the warning too, and must be passed as they were before", {
  set.seed(1)
  logs <- draw_shared_depth("logarithms", 100, 80)
  scaled <- lapply(logs, function(values) scale(values[, colSums(values) > 0]))
  expect_warning(analyse(scaled), "depth alone.*before its columns were scaled.*set `counts = ")
  expect_refusal(analyse(scaled, counts = "x"), "own value for zero.*before its columns were")
  expect_gt(expect_silent(analyse(logs, counts = c("x", "y")))$p.value, 0.01)
})

test_that("fractional counts, offsets and a dominant taxon change nothing of that", {
  set.seed(1)
  forms <- c(count_forms, offset = function(counts) prop.table(counts + 1e-9, 1))
  for (form in forms) {
    study <- lapply(draw_counts("whole", 80, 30, 500, dominant = TRUE), form)
    expect_true(warns_of_depth(study))
    expect_gt(expect_silent(analyse(study, counts = c("x", "y")))$p.value, 0.01)
  }
})

test_that("the reads are recovered from every form that keeps their ladder", {
  set.seed(1)
  counts <- draw_reads(500 * exp(rnorm(60)), 80)
  named <- c(
    proportions = "proportions", size_factors = "proportions", clr = "logarithms of counts",
    logarithms = "logarithms of counts", voom = "logarithms of counts",
    hellinger = "square roots of counts"
  )
  for (form in names(named)) {
    values <- transformed_forms[[form]](counts)
    depth <- read_depth(values)
    expect_equal(depth_forms(depth$readings), c(x = named[[form]]))
    expect_equal(as_reads(values, depth$readings$x), counts, tolerance = 1e-6, ignore_attr = TRUE)
    # As after a trip through a file.
    expect_equal(read_depth(signif(values, 8))$covariates, depth$covariates, tolerance = 1e-3)
  }
  fit <- analyse(list(x = log1p(counts), y = draw_correlated(60, 5)), counts = "x")
  expect_match(printed(fit), "depth removed: x as logarithms of counts")
  expect_equal(fit$data$counts, c(x = TRUE))
})

test_that("shallow counts beside a dominant taxon are read as counts", {
  set.seed(1)
  forms <- replicate(30, find_form(draw_counts("whole", 80, 30, 150, dominant = TRUE)$x)$name)
  expect_equal(unique(forms), "counts")
})

test_that("rounding is not taken for a ladder of reads", {
  set.seed(1)
  shares <- prop.table(draw_reads(500 * exp(rnorm(60)), 80), 1)
  for (values in list(round(shares, 4), round(log(shares + 1e-4), 2))) {
    expect_equal(find_form(values)$name, "unknown")
  }
  expect_equal(find_form(round(1e6 * shares))$name, "proportions")
})

test_that("tables without the zeros and ties of counts draw no warning of depth", {
  set.seed(1)
  dilution <- rnorm(80)
  diluted <- function(form) two_tables(function() form(draw_correlated(80, 200) + dilution))
  items <- function(values) pmin(pmax(round(values + 3), 1), 5)
  for (form in list(exp, identity, function(values) round(values, 1), items)) {
    expect_false(warns_of_depth(diluted(form)))
  }
  expect_true(warns_of_depth(diluted(function(values) (values > 1) + 0)))
})

test_that("the logarithm of the reads among the covariates ends the warning", {
  set.seed(1)
  depth <- 1000 * exp(rnorm(80, sd = 0.8))
  counts <- two_tables(function() draw_reads(depth, 100))
  study <- lapply(counts, transformed_forms$clr)
  expect_true(warns_of_depth(study))
  expect_false(warns_of_depth(c(study, list(covariates = log(sapply(counts, rowSums))))))
})

test_that("a bloom at equal depth is found with `counts`, in one table or in both", {
  set.seed(1)
  for (form in c("counts", "proportions", "clr")) {
    study <- draw_bloom(form, 80, 50)
    expect_lt(analyse(study, counts = c("x", "y"))$p.value, 0.01)
    study$y <- data.frame(ill = gl(2, 40))
    expect_lt(analyse(study, counts = "x")$p.value, 0.01)
  }
})

test_that("the mean log count is removed too where a bloom adds to the total", {
  set.seed(1)
  measures <- function(closed) {
    depth <- 2000 * exp(rnorm(100, sd = 0.8))
    bloom <- function() outer(4 + rnorm(100), 1:50 == 1)
    tables <- two_tables(function() draw_reads(depth, 50, bloom(), closed))
    read_depth(tables$x, tables$y)$readings$x$measures
  }
  expect_equal(measures(closed = TRUE), "total")
  expect_equal(measures(closed = FALSE), c("total", "typical"))
})

test_that("a relation between two taxa is found once the depth is removed", {
  set.seed(1)
  for (form in names(count_forms)) {
    fit <- analyse(draw_counts(form, 100, 30, 2000, related = TRUE), counts = c("x", "y"))
    expect_equal(unlist(fit$pairs[1, c("position_x", "position_y")]), c(1, 1), ignore_attr = TRUE)
    expect_lte(fit$pairs$q.value[1], 0.05)
  }
})

test_that("`counts` refuses what is not counts", {
  data <- related()
  expect_refusal(scca(data$x, data$y, counts = "x"), "`x`, which has a negative value at")
  expect_refusal(scca(data$x, data$y, counts = TRUE), "`counts` must be NULL, \"none\", or")
  coded <- replace(round(exp(data$x + 3)), 5, -9999)
  expect_refusal(scca(coded, data$y, counts = "x"), "`x`, which has a negative value at")
  labelled <- data.frame(abs(coded), site = gl(2, 1, nrow(coded)))
  expect_refusal(scca(labelled, data$y, counts = "x"), "`x`, which has factors")
})

test_that("predict() reads the depth of new samples as the fit read that of its own", {
  set.seed(1)
  for (form in c("voom", "presence", "rounded_clr", "log_tpm")) {
    study <- draw_shared_depth(form, 60, 30)
    fit <- analyse(study, counts = c("x", "y"))
    expect_equal(
      predict(fit, study$x[3:9, ], study$y[3:9, ]), lapply(predict(fit), \(scores) scores[3:9, ]),
      ignore_attr = TRUE
    )
  }
  counts <- draw_shared_depth("counts", 60, 30)
  logs <- transformed_forms$clr(counts$x)
  fit <- analyse(counts, counts = "x")
  expect_refusal(quietly(predict(fit, logs)), "measured on counts, but it has a negative value")
})

test_that("fits of format 4 keep their two measures", {
  set.seed(1)
  counts <- draw_reads(rep(200, 20), 30)
  readings <- stored_depth(list(proportions = c(x = FALSE, y = TRUE)))
  tables <- list(x = new_table("x", counts), y = new_table("y", prop.table(counts, 1)))
  reads <- counts / apply(counts, 1, function(row) min(row[row > 0]))
  measures <- function(values) cbind(log1p(rowSums(values)), rowMeans(log1p(values)))
  expect_equal(depth_covariates(tables, readings), cbind(measures(counts), measures(reads)))
})
