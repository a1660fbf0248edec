test_that("held-out scores of several dealings are those of the literal oracle", {
  set.seed(1)
  drawn <- with_covariates(draw_relations(70, 2, "mixed", 80), 2)
  study <- with(drawn, prepared(x, y, covariates, curves = FALSE))
  design <- study$design
  draws <- draw_splits(design, 3)
  literal <- lapply(draws$folds, \(folds) oracle_relations(study, draws$start, folds, 3)[[3]])
  fits <- fit_dictionaries(study$tables, design, 3, draws, new_engine(1, FALSE))$dealings
  dealings <- Map(judge_dealing, fits, draws$folds, list(design))
  found <- held_out_scores(dealings, 3, lapply(literal[[1]]$scores, unit_length), 2, design)
  expect_equal(lapply(found, function(all) all[, 1:2]), oracle_agreed_scores(literal, 1:2, design))
})

test_that("members and explained shares are those of the literal oracle", {
  set.seed(2)
  for (visits in c(1, 3)) {
    drawn <- with_zeros(with_covariates(draw_relations(120 / visits, 2, visits = visits)))
    study <- with(drawn, quietly(prepared(x, y, covariates, subjects, counts = "none")))
    found <- relations_of(study)
    for (k in 1:2) {
      values <- usable_values(study$tables$y, TRUE)
      score <- found$held_out$x[, k]
      expected <- oracle_members(
        values, score, found$fitted$y$loadings[, k], found$frame$correlation[k], study$design
      )
      expect_equal(found$members$y$cross_loadings[, k], c(cor(values, score)))
      both <- c(expected$p, found$members$x$p_values[, k])
      together <- p.adjust(both, "BH")[seq_along(expected$p)]
      least <- pmax(together, found$frame$p.value[k])
      expect_equal(found$members$y$q_values[, k], pmax(p.adjust(expected$p, "BH"), least))
      expect_equal(found$frame$explained_y[k], expected$explained)
    }
  }
})

test_that("the scores, the correlation, the cross-loadings and the members tell one story", {
  set.seed(3)
  study <- with_names(draw_relations(150, 2))
  fit <- analyse(study, transform = "none")
  scores <- predict(fit, type = "held_out")
  expect_identical(dimnames(scores$x), list(rownames(study$x), c("relation_1", "relation_2")))
  expect_equal(unname(diag(cor(scores$x, scores$y))), fit$relations$correlation[1:2])
  own <- subset(fit$loadings, block == "x" & relation == 2)
  expect_equal(own$cross_loading, unname(cor(study$x, scores$y)[own$variable, 2]))
  members <- own$position[own$q.value <= 0.05]
  expect_identical(fit$relations$members_x[2:3], c(length(members), 0L))
  expect_gt(mean(which(study$follows == 2) %in% members), 0.9)
  expect_gt(mean(study$follows[members] %in% 1:2), 0.85)
  expect_identical(is.na(fit$loadings$q.value), fit$loadings$relation > 2)
  expect_refusal(predict(fit, study$x, type = "held_out"), "type = \"relations\"")
})

test_that("unrelated tables have uncorrelated held-out scores, and explain nothing", {
  set.seed(4)
  found <- replicate(25, {
    study <- with(draw_relations(100, 0), prepared(x, y))
    found <- relations_of(study, 3, p_value = 1)
    c(sum(found$held_out$x[, 1] * found$held_out$y[, 1]), found$frame$explained_x[1])
  })
  # Scores that were turned to match the fit to all rows would correlate by 0.25.
  expect_lt(abs(mean(found[1, ])), 0.1)
  expect_lt(abs(mean(found[2, ])), 0.003)
})

test_that("every member is listed, however wide the table", {
  set.seed(5)
  shared <- rnorm(40)
  fit <- analyse(list(x = matrix(rnorm(40 * 5200), 40) + 2 * shared, y = shared), relations = 1)
  expect_gt(fit$relations$members_x, most_loadings)
  expect_identical(sum(fit$loadings$q.value <= 0.05), fit$relations$members_x + 1L)
})

test_that("only small studies with a relation are dealt several times, which steadies them", {
  set.seed(6)
  study <- with(draw_relations(40, 1, tie = c(0.8, 0, 0)), prepared(x, y))
  dealings <- function(p_value, resamples) {
    settings <- list(resamples = resamples, conf_level = 0.95)
    dealt <- deal_subjects(study$tables, study$design, 1, p_value, settings, new_engine(1, FALSE))
    length(dealt$dealings)
  }
  expect_identical(c(dealings(0.5, 999), dealings(0.01, 255)), c(1L, 1L))
  expect_gt(dealings(0.01, 999), 4)
  for (shape in list(c(1000, 1000, 1000), c(200, 2e4, 500), c(1e4, 1000, 100))) {
    tables <- lapply(shape[-1], function(width) list(columns = seq_len(width)))
    expect_identical(most_dealings(tables, list(n = shape[1], basis = diag(1)), 5, 9999), 1L)
  }
  spread <- function(resamples) {
    sd(replicate(6, relations_of(study, 1, resamples = resamples)$frame$correlation))
  }
  expect_lt(spread(999), spread(255))
})

test_that("a pair with missing values has its samples, and its correlation in those", {
  set.seed(7)
  x <- matrix(rnorm(300 * 4), 300)
  y <- 0.6 * x + 0.8 * rnorm(1200)
  x[251:300, 1:2] <- NA
  y[1:180, c(1, 3)] <- NA
  pairs <- analyse(list(x = x, y = y), transform = "none", relations = 0)$pairs
  places <- cbind(pairs$position_x, pairs$position_y)
  expect_equal(pairs$samples, crossprod(!is.na(x), !is.na(y))[places])
  expect_equal(pairs$observed, cor(x, y, use = "pairwise")[places])
  visits <- list(x = x, y = y, subjects = rep(1:100, each = 3))
  fit <- analyse(visits, compare = "between", relations = 0)
  expect_identical(subset(fit$pairs, position_x == 1 & position_y == 1)$samples, 70L)
  expect_output(print(fit), "observed samples")
})

test_that("the printout names the tables and their members, and says where there are none", {
  set.seed(8)
  study <- with_names(draw_relations(120, 2))
  genes <- study$x
  lipids <- study$y
  fit <- scca(genes, lipids, resamples = 255)
  first <- fit$relations[1, ]
  expect_match(printed(fit), paste0(round(100 * first$explained_x), "% of genes"))
  expect_match(printed(fit), paste(first$members_y, "in lipids: y"))
  expect_no_match(printed(fit), "borderline|among")
  fit$loadings$q.value[fit$loadings$block == "y" | fit$loadings$relation == 2] <- 0.5
  fit$relations$p.value[3] <- 0.07
  expect_match(printed(fit), "no members in lipids .* no members: .* borderline: relation 3")
  labels <- function(name) unname(table_labels(list(data.name = name)))
  expect_identical(labels("study$rna and study$protein"), c("rna", "protein"))
  for (name in c("y and x", "a[, 1:3] and b", "a and a", "a_very_long_table_name and b")) {
    expect_identical(labels(name), c("x", "y"))
  }
})

test_that("the map and the loadings show held-out scores and members", {
  withr::local_pdf(NULL)
  set.seed(9)
  study <- with_names(draw_relations(120, 2))
  fit <- analyse(study)
  map <- plot(fit, "map", colour = rep(c("a", "b"), 60))
  sums <- Reduce(`+`, predict(fit, type = "held_out"))
  expect_equal(unname(diag(cor(map$samples[1:2], sums))), c(1, 1))
  expect_setequal(study$follows[map$variables$position], 1:2)
  expect_true(all(plot(fit, "loadings", relation = 2)$q.value <= 0.05))
  expect_identical(nrow(plot(fit, "map", relation = 4:5)$variables), 0L)
  expect_refusal(plot(fit, "map", relation = 1), "two different numbers")
  expect_refusal(plot(analyse(study, relations = 1), "map"), "needs two relations")
})

test_that("results of format 4 print and plot, and say what needs a new fit", {
  withr::local_pdf(NULL)
  fit <- readRDS(test_path("fixtures", "scca-format-4.rds"))$all
  expect_output(print(summary(fit)), "leading variables")
  expect_silent(plot(fit, "loadings"))
  expect_message(plot(fit, "scores", relation = 1), "shows fitted scores")
  expect_message(plot(fit, "map"), "shows fitted scores")
  expect_refusal(predict(fit, type = "held_out"), "Run scca\\(\\) again")
  expect_refusal(scca_outcomes(fit, 1:120), "Run scca\\(\\) again")
  expect_identical(glance(fit)$correlation.low, fit$relations$conf.low[1])
})
