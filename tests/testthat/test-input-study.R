data <- related()
x <- data$x
y <- data$y

test_that("gaps stay, empty columns are listed, and infinite values are refused", {
  x[3, 2] <- NA
  read <- quietly(prepared(cbind(none = NA, x), y[60:1, ]))
  expect_equal(lapply(read$tables, `[[`, "raw"), list(x = x, y = y))
  expect_equal(read$tables$x$dropped, data.frame(variable = "none", position = 1L))
  expect_refusal(prepared(replace(x, 70, Inf), y), "infinite")
})

test_that("samples without a covariate, a subject or a whole row are left out", {
  y[1, ] <- NA
  age <- replace(rnorm(60), 2, NA)
  person <- replace(rep(30:1, each = 2), 3, NA)
  expect_message(read <- prepared(x, y, ~age, ~person), "3 of 60.*1 with [a-z ]*`y`.*\"s3\"")
  expect_equal(c(read$design$samples, read$design$n, read$omitted), c(57, 57, 3))
  expect_identical(read$design$subjects, rep(1:29, each = 2)[-1])
  expect_equal(abs(cor(read$design$covariates[, 1], age[-(1:3)])), 1)
})

test_that("repeated names warn only without subjects", {
  rownames(x) <- rownames(y) <- rep(paste0("p", 1:20), 3)
  expect_warning(read <- prepared(x, y), "scca\\(subjects = \\)")
  expect_match(read$notes, "repeat")
  expect_silent(prepared(x, y, subjects = rownames(x)))
})

test_that("factors become indicators or ranks, in new rows too", {
  frame <- data.frame(
    form = gl(3, 20), a = x[, 1], sex = factor(c(NA, rep(c("f", "m"), 30)[-1])),
    grade = ordered(rep(c("lo", "hi", "hi"), 20), c("lo", "mid", "hi"))
  )
  table <- prepared(frame, y)$tables$x
  expect_equal(table$names, c("form=1", "form=2", "form=3", "a", "sex=m", "grade"))
  expect_equal(table$positions, c(1, 1, 1, 2, 3, 4))
  expect_equal(table$raw, with(frame, unname(cbind(
    diag(3)[form, ], a, sex == "m", rank(grade)
  ))))
  model <- list(x = list(
    width = 4, named = TRUE, factors = table$factors, selected = c(`form=3` = 1, grade = 4)
  ))
  new <- function(rows) {
    match_new_rows(read_new_tables(list(x = rows), NULL, model), NULL, model)$x$values
  }
  expect_equal(new(droplevels(frame[59:60, 4:1])), table$raw[59:60, c(3, 6)])
  expect_equal(new(data.frame(form = "3", grade = "lo")), cbind(1, 10.5))
  expect_refusal(new(data.frame(form = "4", grade = "lo")), "\"4\", which the test did not see")
  expect_equal(quietly(prepared(x, frame$sex))$tables$y$names, "y=m")
})

test_that("published studies are read as they are, with no warning", {
  stored <- new.env()
  files <- c("liver.toxicity.rda", "multidrug.rda", "aravo.rda", "mice.RData", "nutrimouse.rda")
  for (file in files) load(data_file(file), stored)
  microbes <- function(folder, ...) {
    tables <- lapply(c("genera.counts.tsv", "mtb.tsv", "metadata.tsv"), function(file) {
      read.delim(data_file(file.path(folder, file)), row.names = "Sample", check.names = FALSE)
    })
    prepared(tables[[1]], tables[[2]], data = tables[[3]], ...)
  }
  warnings <- capture_warnings(studies <- suppressMessages(with(stored, list(
    microbes("KOSTIC_INFANTS_DIABETES_2015", ~Age, ~Subject),
    microbes("KIM_ADENOMAS_2020", ~ Study.Group + Age + Gender),
    with(liver.toxicity, prepared(gene, clinic, ~Treatment.Group, data = treatment)),
    with(multidrug, prepared(ABC.trans, compound, ~Class, data = cell.line)),
    prepared(aravo$spe, aravo$env),
    prepared(mice$x, mice$y),
    with(nutrimouse, prepared(gene, lipid, ~ diet + genotype))
  ))))
  expect_equal(warnings, character())
  expect_equal(vapply(studies, \(study) study$design$n, 0), c(103, 240, 64, 60, 75, 60, 40))
  expect_equal(max(studies[[1]]$design$subjects), 19)
})
