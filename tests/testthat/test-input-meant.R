# What was meant is what is done, and each remedy leads to the right answer.

data <- related(80, tau = 0.9)
x <- data$x
y <- data$y
other <- related(80, tau = 0.9, seed = 2)
new <- lapply(other[c("x", "y")], named, paste0("t", 1:80))
numbers <- function(fit) fit[c("p.values", "estimate", "pairs")]

test_that("a name that suggests people gives both readings, and either settles it", {
  donor <- gl(10, 8)
  expect_warning(fit <- quick(x, y, covariates = data.frame(donor)), "10 batches.*`subjects` too")
  batches <- expect_silent(quick(x, y, covariates = data.frame(batch = donor)))
  expect_equal(numbers(fit), numbers(batches))
  expect_equal(fit$data$subjects, 80)
  people <- suppressMessages(quick(x, y, covariates = ~donor, subjects = ~donor))
  expect_equal(people$data$notes, character())
  expect_equal(numbers(people), numbers(quick(x, y, subjects = donor, compare = "within")))
})

test_that("a fit's own arguments work for its replication, however small", {
  visits <- data.frame(person = paste0("p", rep(1:20, each = 4)), time = 1:4 - 0.5)
  fit <- suppressMessages(quick(x, y, covariates = ~ person + time, data = visits, relations = 1))
  expect_equal(fit$settings$compare, "within")
  again <- function(rows, ...) {
    set.seed(1)
    result <- suppressMessages(scca_replicate(
      fit, new$x[rows, ], new$y[rows, ], ...,
      data = visits[rows, ] |> named(NULL), resamples = 1
    ))
    result[c("relations", "pairs")]
  }
  for (rows in list(1:80, 1:32)) {
    expected <- again(rows, ~time, ~person, compare = "within")
    expect_equal(again(rows, ~ person + time), expected)
    expect_equal(again(rows, ~ person + time, compare = fit$settings$compare), expected)
  }
  expect_equal(again(1:80), again(1:80, compare = "all"))
})

test_that("subjects are settled for the whole study, and not for each group", {
  house <- rep(1:20, each = 4)
  homes <- data.frame(person = paste(house, c(1, 1, 2, 2)), flat = paste(house, c(1, 2, 2, 3)))
  differ <- function(groups, ...) {
    set.seed(1)
    scca_difference(x, y, groups, ..., resamples = 1)[c("p.value", "pairs", "groups")]
  }
  arm <- rep(c("A", "B", "B", "A"), 20)
  for (compare in c("all", "between")) {
    expect_equal(
      differ(arm, subjects = ~ person + flat, data = homes, compare = compare),
      differ(arm, subjects = house, compare = compare)
    )
  }
  # Each group has four samples of each batch, which would pass for people.
  batched <- expect_silent(differ(gl(2, 40), covariates = gl(10, 1, 80)))
  expect_equal(batched$groups$subjects, c(40, 40))
  person <- gl(40, 1, 80)
  expect_refusal(quietly(differ(gl(2, 40), covariates = ~person)), "Move \"person\".*to `subjects`")
  expect_equal(differ(gl(2, 40), subjects = ~person)$groups$subjects, c(40, 40))
})

test_that("the printout says what was done in one group or link", {
  x[1:40, 6:7] <- 0
  y[41:50, 1] <- NA
  arm <- replace(rep(c("ill", "well"), each = 40), 80, NA)
  text <- printed(quietly(scca_difference(x, y, arm, resamples = 1)))
  expect_match(text, "left out of x: constant \\(2\\) in group ill")
  expect_match(text, "filled missing values in 4.3% of y in group well")
  expect_match(text, "not usable: 1 sample")
  tables <- list(genes = x, lipids = y, early = other$y[1:40, ])
  text <- printed(quietly(scca_tables(tables, resamples = 1, relations = 0)))
  expect_match(text, "left out of genes: constant \\(2\\) for genes:early")
  expect_match(text, "2.1% of lipids for genes:lipids")
  age <- runif(80)
  bent <- lapply(other[c("x", "y")], function(table) exp(table / 4 + 12 * age * (arm %in% "ill")))
  fit <- quietly(scca_difference(bent$x, bent$y, arm, covariates = age, resamples = 1))
  changed <- vapply(fit$data, function(data) any(data$unranked > 0) || nrow(data$curves) > 0, NA)
  expect_true(changed[["ill"]])
  expect_match(printed(fit), "(of [xy]|freedom\\)) in group ill")
})

test_that("an empty or text table among many gets rows that say so, and is drawn as such", {
  withr::local_pdf(NULL)
  links <- \(tables) withr::with_seed(1, scca_tables(tables, resamples = 511, relations = 0))
  tables <- list(a = x, b = y, none = x[, 0], calls = named(matrix("AA", 80, 3), rownames(x)))
  warnings <- capture_warnings(found <- links(tables))
  expect_match(warnings, "not analysed.*(`none` has no data|`calls` holds text)")
  expect_equal(found$links[1, ], links(tables[1:2])$links)
  expect_equal(is.na(found$links$note), 1:6 == 1)
  expect_match(printed(found), "1 of 1 links that could be analysed.*not analysed: a:none")
  file <- withr::local_tempfile()
  withr::with_pdf(file, plot(found), compress = FALSE, useKerning = FALSE)
  expect_match(readLines(file, warn = FALSE), "not analysed", all = FALSE, useBytes = TRUE)
  skip_if_not_installed("MultiAssayExperiment")
  study <- multi_assay(lapply(tables, t), data.frame(k = 1:80, row.names = rownames(x)))
  expect_equal(quietly(links(study))$links, found$links)
  expect_equal(quietly(links(MultiAssayExperiment::experiments(study)))$links, found$links)
})

test_that("tables that lack different samples pool their sheets", {
  skip_if_not_installed("MultiAssayExperiment")
  sheet <- data.frame(age = rnorm(80), site = gl(2, 1, 80), row.names = rownames(x))
  tables <- list(a = x[1:60, ], b = y[80:21, ], c = other$y[11:80, ])
  links <- function(tables, ...) {
    set.seed(1)
    quietly(scca_tables(tables, ~ age + site, ..., resamples = 1, relations = 0))$links
  }
  age <- rev(sheet$age)
  held <- lapply(tables, function(table) container(table, sheet = sheet[rownames(table), ]))
  expect_equal(links(held), links(tables, data = sheet))
  inner <- multi_assay(held, sheet["site"])
  expect_equal(links(inner), links(multi_assay(lapply(tables, t), sheet)))
  expect_warning(scca_tables(tables[1:2], age, resamples = 1, relations = 0), "no sample names")
})

test_that("the group that edgeR makes up does not hide the user's", {
  skip_if_not_installed("edgeR")
  group <- gl(2, 40)
  found <- quick(x, edgeR::DGEList(t(exp(y))), covariates = ~group)
  expect_equal(numbers(found), numbers(quick(x, y, covariates = group)))
})

test_that("new data gives the assay that the fit took", {
  skip_if_not_installed("SummarizedExperiment")
  two <- function(table) container(raw = table * rnorm(length(table)), norm = table)
  fit <- quick(two(x), y, assay = "norm", relations = 1)
  expect_equal(expect_silent(predict(fit, two(new$x))), predict(fit, new$x))
  again <- function(x, ...) withr::with_seed(1, scca_replicate(fit, x, new$y, resamples = 1, ...))
  held <- two(new$x)
  expect_equal(expect_silent(again(held))$relations, again(new$x)$relations)
  expect_equal(again(held, assay = "raw")$data$assays, c(x = "raw"))
  SummarizedExperiment::assayNames(held) <- c("counts", "logs")
  expect_warning(again(held), "took assay \"norm\", which `x` lacks.*set `assay`")
  expect_equal(expect_silent(again(held, assay = "logs"))$relations, again(new$x)$relations)
})

test_that("new data brings its own sheet, and a study the fit's experiments", {
  skip_if_not_installed("MultiAssayExperiment")
  study <- function(tables) {
    sheet <- data.frame(age = sin(1:80), row.names = rownames(tables$x))
    rna <- container(raw = exp(-tables$x), logs = tables$x)
    multi_assay(list(other = t(tables$x[, 1:2]), rna = rna, mirna = t(tables$y)), sheet)
  }
  assay <- list(c("rna", "logs"), "mirna")
  fit <- quick(study(data), study(data), covariates = ~age, assay = assay, relations = 1)
  sheet <- data.frame(age = sin(1:80), row.names = rownames(new$x))
  expected <- predict(fit, new$x, new$y, data = sheet)
  expect_equal(predict(fit, study(new), study(new)), expected)
  expect_equal(predict(fit, new$x, container(new$y, sheet = sheet)), expected)
  again <- function(...) withr::with_seed(1, scca_replicate(fit, ..., resamples = 1))$relations
  expect_equal(again(study(new), study(new), ~age), again(new$x, new$y, ~age, data = sheet))
})

test_that("an alternative experiment is named as such, and can be passed", {
  skip_if_not_installed("SingleCellExperiment")
  others <- list(ADT = container(y))
  cells <- SingleCellExperiment::SingleCellExperiment(list(t(x)), altExps = others)
  proteins <- follow_advice(quick(cells, cells, assay = list(1, "ADT")), "pass (.*) as", y = cells)
  expect_equal(numbers(quick(cells, proteins)), numbers(quick(x, y)))
})

test_that("predict() warns of other units, and not of new samples in the same", {
  set.seed(1)
  counts <- function(values) array(rnbinom(length(values), 1, mu = 40 * exp(values)), dim(values))
  forms <- list(
    list(identity, function(values) 1000 * exp(values)), list(identity, \(values) values / 1000),
    list(counts, \(values) counts(values) / 500), list(counts, \(values) log1p(counts(values)))
  )
  for (form in forms) {
    for (transform in c("rank", "none")) {
      fit <- quick(form[[1]](x), y, transform = transform, relations = 1)
      for (type in c("selected", "relations")) {
        expect_warning(predict(fit, form[[2]](new$x), type = type), "other units.*scca_replicate")
        expect_silent(predict(fit, form[[1]](new$x), type = type))
      }
    }
  }
  test <- sccatest(x, y, 2)
  expect_warning(predict(test, new$x[1, ] + 1000), "other units")
  expect_silent(for (row in 1:80) predict(test, new$x[row, ]))
  fit <- quick(x, y, relations = 1)
  again <- function(x) withr::with_seed(1, scca_replicate(fit, x, new$y, resamples = 1)$relations)
  expect_equal(again(1000 * exp(new$x)), again(new$x))
})

test_that("predict() warns if counts lack columns, and zeros for those end the warning", {
  set.seed(1)
  reads <- cbind(round(20 * exp(x)), rare = 0, rarer = 0)
  fit <- quick(reads, y, counts = "x")
  expect_warning(predict(fit, reads[, 1:7]), "7 columns and the fitted counts had 9.*zeros")
  expect_equal(expect_silent(predict(fit, reads))$x, predict(fit)$x)
  expect_refusal(predict(fit, newdata = reads), "new samples of either table as `x` or `y`")
})

test_that("variables that make.names() respelt are matched, where that is certain", {
  lipids <- function(table) `colnames<-`(table, c("PC(34:1)", "3-OH-C4", "a b", paste0("y", 4:6)))
  respelt <- function(table) data.frame(lipids(table))
  for (forms in list(c(lipids, respelt), c(respelt, lipids))) {
    fit <- quick(x, forms[[1]](y), relations = 1)
    expect_equal(predict(fit, y = forms[[2]](new$y)), predict(fit, y = forms[[1]](new$y)))
    expect_equal(scca_replicate(fit, new$x, forms[[2]](new$y), resamples = 1)$absent_pairs, 0)
  }
  expect_equal(match_respelt(c("a-b", "a-b", "c"), c("d", "a.b")), c(2, 2, NA))
  expect_equal(match_respelt("CD4+", "CD4-"), NA_integer_)
  expect_equal(match_respelt(c("CD4+", "CD4-"), "CD4."), c(NA_integer_, NA))
  expect_equal(match_respelt("CD4+", make.names(c("CD4-", "CD4+"), TRUE)), NA_integer_)
})

test_that("a transform inside a spline keeps the fit's scaling, or is refused", {
  sheet <- data.frame(age = runif(80, 20, 70), row.names = rownames(x))
  old <- sheet$age > 55
  x <- x + sheet$age / 10
  scores <- function(covariates) {
    fit <- quick(x, y, covariates = covariates, data = sheet)
    list(suppressMessages(predict(fit, x[old, ], data = sheet))$x, predict(fit)$x[old, ])
  }
  for (covariates in c(~ splines::ns(scale(age), 3), ~ poly(c(scale(age)), 2), ~ I(scale(age)^2))) {
    do.call(expect_equal, scores(covariates))
  }
  for (covariates in c(~ splines::ns(age / sd(age), 3), ~ poly(scale(age), 2))) {
    expect_refusal(scores(covariates), "depends on all fitted samples")
  }
  sheet$scaled <- sheet$age / sd(sheet$age)
  do.call(expect_equal, scores(~ splines::ns(scaled, 3)))
})

test_that("both kinds of score follow from one model, also with subjects among the covariates", {
  x[seq(3, 500, by = 23)] <- NA
  sheet <- data.frame(person = paste0("p", 1:20), time = runif(80), row.names = rownames(x))
  fit <- quietly(quick(x, y, covariates = ~ person + time, data = sheet, relations = 2))
  for (type in c("selected", "relations")) {
    expect_equal(predict(fit, x, y, data = sheet, type = type), predict(fit, type = type))
  }
  residuals <- apply(x[, fit$selected$x], 2, function(column) {
    resid(lm(normal_scores(column) ~ person + time, sheet, na.action = na.exclude))
  })
  expect_equal(predict(fit)$x, replace(residuals, is.na(residuals), 0) %*% coef(fit)$x)
})

test_that("samples with one value throughout can be kept, as the message says", {
  set.seed(1)
  flat <- named(replace(matrix(sample(-1:1, 8000, TRUE), 80), 1:80 <= 4, 0), rownames(x))
  expect_equal(quietly(quick(x, flat))$data$samples, 76)
  text <- tryCatch(quick(x, flat), message = conditionMessage)
  kept <- eval(str2lang(sub(".*by passing (.*)[.]\n", "\\1", text)), list(y = flat))
  expect_equal(expect_silent(quick(x, kept))$data$samples, 80)
  difference <- expect_silent(scca_difference(x, kept, gl(2, 40), resamples = 1))
  expect_equal(difference$groups$samples, c(40, 40))
  links <- function(y) scca_tables(list(a = x, b = y, c = other$y), resamples = 1, relations = 0)
  expect_equal(quietly(links(flat))$links$samples, c(76, 80, 76))
  expect_equal(expect_silent(links(kept))$links$samples, rep(80, 3))
  expect_warning(scca_search(x, flat), "passing I\\(y\\)")
  expect_silent(scca_search(x, kept))
})

test_that("groups that look alike get the warning that subjects get", {
  arm <- rep(c("Control", "control", "Case", "Ca se"), 20)
  differ <- function(groups) scca_difference(x, y, groups, resamples = 1)
  expect_warning(fit <- differ(arm), "`groups` has groups that look alike")
  expect_match(printed(fit), "note: .*look alike")
  expect_equal(expect_silent(differ(factor(arm)))$groups$samples, rep(20, 4))
  expect_equal(expect_silent(differ(gsub(" ", "", tolower(arm))))$groups$samples, c(40, 40))
})

test_that("a measurement that became the row names is noticed, and real names are not", {
  lines <- capture.output(write.csv(data.frame(x, Sample = rownames(x)), row.names = FALSE))
  read <- function(...) suppressMessages(quick(read.csv(text = lines, ...), y))
  expect_warning(read(row.names = 1), "look like measurements")
  expect_equal(numbers(expect_silent(read())), numbers(quick(x, y)))
  expect_equal(numbers(expect_silent(read(row.names = "Sample"))), numbers(quick(x, y)))
  ids <- sprintf("10317.%06d", 1:80)
  expect_silent(quick(named(x, ids), named(y, ids)))
  expect_silent(suppressMessages(quick(data.frame(id = paste0("s", ids), unname(x)), unname(y))))
})

test_that("a title, a second header or units above a sheet are named, and can be skipped", {
  sheet <- data.frame(id = rownames(x), age = 20 + 1:80 %% 37 * 1.5, sex = c("f", "m"))
  sheet$arm <- rep(c("ill", "well"), each = 40)
  lines <- capture.output(write.csv(sheet, row.names = FALSE))
  adjusted <- function(data) numbers(quietly(quick(x, y, covariates = ~ sex + arm, data = data)))
  for (top in c("My study,,,", ",Clinical,,Design", "Sample,Clinical,Clinical,Design")) {
    expect_refusal(adjusted(read.csv(text = c(top, lines))), "title row.*`skip = 1`")
    expect_equal(adjusted(read.csv(text = c(top, lines), skip = 1)), adjusted(sheet))
  }
  expect_refusal(adjusted(read.csv(text = c("My study,,,", lines))[-2]), "title row")
  units <- read.csv(text = append(lines, ",years,,", 1))
  mended <- follow_advice(adjusted(units), "pass (type.*)[.]$", data = units)
  expect_equal(adjusted(mended), adjusted(sheet))
  sheet[1, c("age", "arm")] <- c("n/a", "pool")
  expect_equal(quietly(quick(x, y, covariates = ~sex, data = sheet))$data$samples, 80)
})

test_that("negative numbers in brackets are not taken for a title", {
  x[1, ] <- -abs(x[1, ])
  cells <- ifelse(x < -1 | row(x) == 1, sprintf("(%.2f)", -x), sprintf("%.2f", x))
  expect_refusal(quick(data.frame(cells), y), "Among the numbers there is text such as \"\\(")
})

test_that("survival times in a sheet do not stand in the way of its other columns", {
  skip_if_not_installed("survival")
  sheet <- data.frame(age = rnorm(80), times = survival::Surv(1:80, rep(0:1, 40)))
  adjusted <- quick(x, y, covariates = ~age, data = sheet)
  expect_equal(numbers(adjusted), numbers(quick(x, y, covariates = sheet$age)))
})

test_that("one table against itself has each pair once, and no variable with itself", {
  both <- cbind(x, y)
  both[, "x7"] <- both[, "x7"] + rep(c(2, -1), each = 40) * both[, "x6"]
  unordered <- function(pairs) {
    with(pairs, paste(pmin(variable_x, variable_y), pmax(variable_x, variable_y)))
  }
  for (again in list(both, both[, 13:1])) {
    fit <- quietly(quick(both, again, relations = 1))
    difference <- withr::with_seed(1, scca_difference(both, again, gl(2, 40), resamples = 255))
    for (result in list(fit, difference)) {
      pairs <- result$pairs
      expect_equal(anyDuplicated(unordered(pairs)), 0)
      expect_false(any(pairs$variable_x == pairs$variable_y))
      expect_equal(result$significant_pairs, sum(pairs$q.value <= 0.05))
      expect_gte(nrow(pairs), 10)
      expect_gt(result$significant_pairs, 0)
    }
    expect_equal(unordered(difference$pairs)[1], "x6 x7")
  }
  set.seed(1)
  noise <- draw_block("normal", 80, 60)
  expect_equal(quietly(quick(noise, noise))$significant_pairs, 0)
})

test_that("control characters and endless names are shown as short text", {
  withr::local_pdf(NULL)
  names <- c("a\033[31mb\nc\td", strrep("long", 3000), "bell\a\r")
  colnames(x)[1:3] <- colnames(new$x)[1:3] <- names
  covariates <- setNames(data.frame(rnorm(80), rnorm(80)), names[1:2])
  fit <- quick(x, y, covariates = ~., data = covariates, relations = 1)
  results <- list(
    fit, scca_difference(x, y, rep(names[1:2], 40), covariates, resamples = 1),
    quietly(scca_replicate(fit, new$x, new$y, resamples = 1)), sccatest(x, y, 3),
    scca_search(x, y, 3),
    scca_tables(setNames(list(x, y, other$y), names), resamples = 1, relations = 0)
  )
  for (result in results) {
    lines <- capture.output(print(result))
    expect_no_match(lines, "[\001-\010\013-\037]")
    expect_lt(max(nchar(lines)), 250)
    expect_silent(plot(result))
  }
  expect_true(all(names %in% fit$pairs$variable_x))
  message <- tryCatch(quick(replace(x, 81, Inf), y), error = conditionMessage)
  expect_lt(nchar(message), 500)
})

test_that("counts near the largest number get a clear error, and work once divided", {
  reads <- round(20 * exp(x / 4))
  expect_refusal(quick(1e306 * reads, y, counts = "x"), "too large to add up")
  expect_equal(numbers(quick(1e306 * reads / 1e306, y)), numbers(quick(1e306 * reads, y)))
})
