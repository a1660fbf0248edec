# `coordinates` and `kinship`. test-validity-resemblance.R checks the error rates.

answer <- function(...) suppressMessages(quick(...))[c("p.values", "estimate", "pairs")]

on_a_map <- function(p = 20) {
  set.seed(1)
  study <- draw_map(p)
  lapply(study, named, paste0("s", 1:100))
}

test_that("the core's eigenvectors are those of eigen(), at any rank", {
  set.seed(1)
  for (shape in list(c(2, 2), c(40, 60), c(300, 20))) {
    square <- tcrossprod(noise(shape[1], shape[2]))
    found <- core_spectrum(square, new_engine(2, FALSE))
    expect_equal(found$values, eigen(square, TRUE)$values)
    expect_equal(found$vectors %*% (found$values * t(found$vectors)), square)
    expect_equal(crossprod(found$vectors), diag(shape[1]))
  }
})

test_that("whitening agrees with the oracle, with and without smooth factors", {
  set.seed(1)
  for (kind in c("clustered_map", "smooth_own_factors")) {
    study <- near_studies[[kind]](36)
    z <- noise(100, 2)
    found <- prepared(study$x, study$y, z, curves = FALSE, coordinates = study$coordinates)
    plain <- oracle_study(study$x, study$y, z, 1:100, "all")$x
    expected <- scale(oracle_whitening(plain, found$design$nearness)) / sqrt(99)
    expect_equal(found$tables$x$values, expected, ignore_attr = TRUE, tolerance = 1e-6)
  }
})

test_that("nearness alone is no relation, and a planted one is still found", {
  study <- on_a_map(100)
  expect_lt(quick(study$x, study$y, counts = "none")$p.value, 0.02)
  expect_gt(do.call(quick, study)$p.value, 0.05)
  fit <- run_scca(plant_factors(study, 1), resamples = 255)
  expect_equal(fit$significant_relations, 1)
  expect_match(printed(fit), "allowed for: the likeness of near samples")
})

test_that("coordinates mean the same in every form, unit and direction", {
  study <- on_a_map()
  places <- study$coordinates
  expected <- answer(study$x, study$y, coordinates = places)
  turned <- 1000 * places %*% cbind(c(0.6, 0.8), c(-0.8, 0.6)) + 5e5
  sheet <- data.frame(east = places[, 1], north = places[, 2])[100:1, ]
  for (form in list(turned, sheet, dist(sheet), unname(places))) {
    expect_equal(answer(study$x, study$y, coordinates = form), expected, tolerance = 1e-6)
  }
  expect_equal(answer(study$x, study$y, coordinates = ~ east + north, data = sheet), expected)
  days <- sample(400, 100, TRUE)
  dates <- as.Date("2020-01-01") + days
  expected <- answer(study$x, study$y, coordinates = days)
  expect_equal(answer(study$x, study$y, coordinates = dates), expected)
  expect_equal(answer(study$x, study$y, coordinates = ~dates), expected)
})

test_that("a kinship is matched by name, and may hold more samples or one row for each subject", {
  set.seed(1)
  study <- near_studies$pedigree(20)
  names <- paste0("s", 1:100)
  x <- named(study$x, names)[31:90, ]
  y <- named(study$y, names)[31:90, ]
  expected <- answer(x, y, kinship = study$kinship[31:90, 31:90])
  whole <- structure(study$kinship, dimnames = list(names, names))
  expect_equal(answer(x, y, kinship = whole[100:1, ]), expected)
  expect_equal(answer(x, y, kinship = as.data.frame(4 * whole)), expected, tolerance = 1e-6)
  animal <- rep(names[71:100], each = 2)
  expect_equal(
    answer(unname(x), unname(y), subjects = animal, kinship = whole),
    answer(unname(x), unname(y), subjects = animal, kinship = unname(whole[animal, animal]))
  )
  expect_equal(answer(x, y, kinship = diag(60)), answer(x, y))
  expect_warning(
    by_position <- answer(x, y, kinship = named(study$kinship[31:90, 31:90], paste0("t", 1:60))),
    "paired by position"
  )
  expect_equal(by_position, expected)
})

test_that("both work together, with covariates, gaps and each comparison", {
  set.seed(1)
  study <- plant_factors(near_studies$visits_in_time(40), 1.5)
  study$x[sample(4000, 200)] <- NA
  study$kinship <- draw_pedigree()[75 + study$subjects, 75 + study$subjects]
  study$covariates <- rnorm(100)
  for (compare in c("all", "within", "between")) {
    fit <- run_scca(study, resamples = 255, compare = compare)
    expect_equal(fit$data$nearness, c("coordinates", "kinship"))
    if (compare != "between") expect_lt(fit$p.value, 0.02)
    expect_true(all(is.finite(predict(fit, type = "held_out")$x)))
  }
})

test_that("coordinates that cannot be used get an error that names the cause", {
  study <- on_a_map()
  places <- study$coordinates
  refuses <- function(coordinates, pattern) {
    expect_refusal(suppressMessages(quick(study$x, study$y, coordinates = coordinates)), pattern)
  }
  refuses(replace(places, 3, NA), "missing for 1 sample: \"s3\".*remove those")
  expect_s3_class(quick(study$x[-3, ], study$y[-3, ], coordinates = places[-3, ]), "scca_analysis")
  refuses(rep(2, 100), "the same for all samples")
  refuses(dist(rep(2, 100)), "the same for all samples")
  refuses(rep(c("north", "south"), 50), "must be numbers or dates.*`subjects`")
  refuses(dist(places[-1, ]), "lacks 1 sample: \"s1\"")
  many <- noise(5001, 2)
  expect_refusal(scca(many, many, coordinates = 1:5001), "at most 5,000 samples.*`subjects`")
})

test_that("so does a kinship, and the remedies work", {
  study <- on_a_map()
  kinship <- draw_pedigree()
  refuses <- function(kinship, pattern) {
    expect_refusal(quick(study$x, study$y, kinship = kinship), pattern)
  }
  lower <- kinship * lower.tri(kinship, TRUE)
  refuses(lower, "not symmetric")
  mended <- follow_advice(quick(study$x, study$y, kinship = lower), "use (k .*)[.]", k = lower)
  expect_equal(mended, kinship)
  distances <- as.matrix(dist(study$coordinates))
  refuses(distances, "positive semi-definite.*as.dist")
  expect_s3_class(quick(study$x, study$y, coordinates = as.dist(distances)), "scca_analysis")
  signs <- sign(noise(100, 100))
  refuses(diag(100) + 0.4 * (signs + t(signs)), "positive semi-definite")
  refuses(kinship[-1, -1], "99 rows for 100 samples")
  refuses(named(kinship, paste0("s", 2:101)), "lacks 1 sample: \"s1\"")
  refuses(replace(kinship, c(2, 101), NA), "missing or infinite")
  refuses(kinship[, -1], "square matrix")
})

test_that("links, replications and outcomes allow for nearness, and a difference refuses it", {
  study <- on_a_map(60)
  places <- study$coordinates
  links <- function(...) scca_tables(study[c("x", "y")], resamples = 255, relations = 0, ...)$links
  expect_lt(links()$p.value, 0.02)
  expect_gt(links(coordinates = places)$p.value, 0.05)
  fit <- run_scca(plant_factors(study, 1), resamples = 255)
  other <- plant_factors(draw_map(60), 1)
  again <- scca_replicate(fit, other$x, other$y, resamples = 255, coordinates = other$coordinates)
  expect_lt(again$p.value, 0.02)
  expect_message(scca_replicate(fit, other$x, other$y, resamples = 1), "had `coordinates`")
  score <- predict(fit, type = "held_out")$x[, 1]
  expect_lt(scca_outcomes(fit, score + sd(score) * rnorm(100), resamples = 255)$p.value, 0.02)
  expect_refusal(
    scca_difference(study$x, study$y, gl(2, 50), coordinates = places), "cannot use `coordinates`"
  )
})

test_that("the mites and the wheat keep a relation beyond their map and their pedigree", {
  for (read in near_real_studies) {
    study <- read(data_file)
    set.seed(1)
    fit <- run_scca(study, resamples = 511)
    plain <- quietly(run_scca(study[c("x", "y")], resamples = 511))
    expect_gte(fit$significant_relations, 1)
    expect_true(fit$diagnostics$reliable)
    expect_lt(fit$significant_pairs, plain$significant_pairs / 4)
  }
})
