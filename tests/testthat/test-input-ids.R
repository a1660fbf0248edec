data <- related()
x <- named(data$x, NULL)
y <- named(data$y, NULL)
id <- sprintf("s%02d", 1:60)
o <- sample(60)
clean <- scca_search(x, y)

test_that("numbers that both tables have are IDs, under any name and in any place", {
  for (eid in list(101:160, sample(1e6:6e6, 60))) {
    expect_reads_as(clean, data.frame(eid, x), data.frame(eid, y))
    expect_reads_as(clean, cbind(x[, 1:3], eid, x[, 4:7]), data.frame(y, IID = eid)[o, ])
    expect_reads_as(clean, data.frame(eid, x), named(y, eid)[o, ])
    expect_reads_as(clean, named(x, make.names(eid)), data.frame(eid, y)[o, ])
  }
  expect_reads_as(clean, data.frame(x, SEQN = 1:60), data.frame(y, SEQN = 1:60)[o, ])
  expect_reads_as(clean, data.frame(X = 1:60, id, x), data.frame(X = 1:60, id = id[o], y[o, ]))
  expect_reads_as(clean, data.frame(X = 1:60, id, x), y)
  expect_reads_as(clean, cbind(eid, FID = eid, IID = eid, x), cbind(eid, y)[o, ])
  expect_equal(run_all(cbind(eid, x), cbind(eid, y)[o, ]), run_all(x, y))
  expect_equal(quietly(scca_search(cbind(eid, x), cbind(eid, y)))$selected$x, clean$selected$x + 1)
})

test_that("such IDs match covariates and the sample sheet too", {
  sheet <- data.frame(age = rnorm(70), eid = 101:170)
  expected <- scca_search(x, y, covariates = sheet$age[1:60])
  keyed <- data.frame(eid = 101:160, x)
  expect_reads_as(expected, keyed, cbind(eid = 101:160, y), covariates = sheet[o, ])
  expect_reads_as(expected, keyed, y, covariates = sheet[o, ])
  expect_reads_as(expected, keyed, y, covariates = ~., data = sheet[70:1, ])
})

test_that("a slip in an ID is refused", {
  expect_all_refuse(
    "\"101\" occurs more than once",
    cbind(eid = 101:160, x), cbind(eid = c(101, 101, 103:160), y)[o, ]
  )
})

test_that("ranks, counts and orders of runs are not taken for IDs", {
  ranks <- lapply(list(x, y), apply, 2, rank)
  expect_reads_as(scca_search(ranks[[1]] / 7, ranks[[2]] / 7), ranks[[1]], ranks[[2]])
  set.seed(1)
  for (n in c(4, 6, 10, 20)) {
    counts <- replicate(2, matrix(rpois(n * 40, 3 * n), n), simplify = FALSE)
    expect_length(capture_messages(suppressWarnings(scca_search(counts[[1]], counts[[2]]))), 0)
  }
  run <- data.frame(run = o, age = rnorm(60))
  expect_reads_as(scca_search(x, y, covariates = run / 7), named(x, 1:60), y, covariates = run)
  reads <- sample(1e5, 60)
  expect_equal(
    run_all(cbind(reads, x), y, covariates = data.frame(reads, run)),
    run_all(x, y, covariates = data.frame(reads, run))
  )
})

test_that("every function warns of a perfect pair", {
  family <- rep(1:20, 3)
  expect_all_warn("correlation 1 or -1", cbind(x, family), cbind(y, -family), noted = FALSE)
  for (method in c("manova", "higher_criticism")) {
    expect_warning(scca_classical(cbind(x, family), cbind(y, family), method), "correlation 1")
  }
})

test_that("row numbers left by sorting never reorder rows in silence", {
  a <- data.frame(id, x)[60:1, ]
  b <- data.frame(id, y)[o, ]
  rownames(a) <- rownames(b) <- NULL
  a <- a[order(a$id), ]
  b <- b[order(b$id), ]
  expect_reads_as(clean, a, b)
  expect_all_warn("left over from sorting.*rownames\\(y\\) <- NULL", a[-1], b[-1])
  expect_reads_as(clean, a[-1], named(b[-1], NULL))
  saved <- lapply(list(a, b), function(one) read.csv(text = capture.output(write.csv(one[-1]))))
  expect_all_warn("remove column \"X\" of `y`", saved[[1]], saved[[2]])
  expect_reads_as(clean, saved[[1]], saved[[2]][-1])
})

test_that("IDs from 1 to n still match, and can be vouched for", {
  read <- function(block) read.csv(text = capture.output(write.csv(block)), row.names = 1)
  a <- read(named(x, 1:60))
  b <- read(named(y, 1:60)[o, ])
  expect_equal(run_all(a, b), run_all(x, y))
  expect_reads_as(clean, data.frame(id = rownames(a), a), data.frame(id = rownames(b), b))
})

test_that("row numbers left by filtering are not to be intersected", {
  filtered <- function(block) named(block, sort(sample(90, 60)))
  text <- tryCatch(scca_search(filtered(x), filtered(y)), error = conditionMessage)
  expect_match(text, "may be row numbers")
  expect_false(grepl("intersect", text))
})

test_that("rows that R numbered itself are paired by position", {
  expect_reads_as(clean, named(x, 1:60), named(y, 2:61))
  expect_match(printed(quietly(scca_search(named(x, 1:60), named(y, 0:59)))), "different starts")
  expect_all_refuse("59 in common", data.frame(id = 1:60, x), data.frame(id = 2:61, y))
  age <- rnorm(60)
  design <- model.matrix(~age)
  expected <- scca_search(x, y, covariates = age)
  expect_reads_as(expected, named(x, id), y, covariates = design)
  for (names in list(id[o], 31:90)) {
    expect_all_warn("paired by position", named(x, names), y, covariates = design)
    expect_equal(run_all(named(x, names), y, covariates = design), run_all(x, y, covariates = age))
  }
})

test_that("names match through case, punctuation, zeros and mangling, wholly or in part", {
  spellings <- list(
    list(id, toupper(id)), list(id, paste0("s", 1:60)), list(id, replace(id, 3, "S03")),
    list(paste0(101:160, "-a"), make.names(paste0(101:160, "_A"))),
    list(sprintf("%05d", 501:560), 501:560), list(1e5 * (11:70), 100000L * (11:70))
  )
  for (names in spellings) expect_reads_as(clean, named(x, names[[1]]), named(y, names[[2]])[o, ])
  expect_all_refuse("differ in spelling", named(x, id), named(y, toupper(id))[-1, ])
  twins <- c(id[1:30], toupper(id[1:30]))
  expect_all_refuse("cannot all be matched", named(x, twins), named(y, paste0(twins, "."))[o, ])
})

test_that("names with a prefix or suffix confirm an order, but do not change one", {
  barcode <- sprintf("TCGA-02-%04d", 1:60)
  affixed <- list(
    list(paste0(barcode, "-01A-11R"), paste0(barcode, "-01A")),
    list(paste0(id, "_rna"), paste0(id, "_protein")), list(id, paste0(id, "_S", o, "_L001")),
    list(paste0("ID", 201:260), 201:260), list(paste0("rna_", id), paste0("protein_", id))
  )
  for (names in affixed) {
    expect_reads_as(clean, named(x, names[[1]]), named(y, names[[2]]))
    expect_refusal(scca_search(named(x, names[[1]]), named(y, names[[2]])[o, ]), "suffix.*sub")
    expect_refusal(scca_search(named(x, names[[1]])[-1, ], named(y, names[[2]])[-2, ]), "suffix")
  }
  shortened <- substr(affixed[[1]][[1]], 1, 16)
  expect_reads_as(clean, named(x, shortened), named(y, affixed[[1]][[2]])[o, ])
  tissue <- paste0(id, "_tumour")
  expect_all_refuse("suffix", named(x, tissue), named(y, replace(tissue, 9, "s09_normal")))
})

test_that("row names win over unique text, unless only the text is shared", {
  sheet <- data.frame(age = rnorm(60), day = format(as.Date("2024-01-01") + 1:60), row.names = id)
  expected <- scca_search(x, y, covariates = sheet$age)
  expect_reads_as(expected, named(x, id), y, covariates = sheet[o, ])
  expect_reads_as(expected, named(x, sheet$day), y, covariates = sheet[o, ])
  expect_reads_as(clean, data.frame(x, note = id[o], row.names = id), named(y, id))
})

test_that("a sheet is matched on whichever column names the samples", {
  sheet <- data.frame(tube = paste0("t", o), sample = id, age = rnorm(60))
  expected <- scca_search(x, y, covariates = sheet$age)
  expect_reads_as(expected, named(x, id), y, covariates = ~., data = named(sheet[o, ], NULL))
  sheet$sample[2] <- "s01"
  expect_all_refuse("more than once", named(x, id), y, covariates = ~age, data = sheet[o, -1])
})

test_that("an unnamed covariate follows x, with a warning where the tables differ in order", {
  age <- rnorm(60)
  expect_all_warn("`covariates`.*order of `x`", named(x, id)[o, ], named(y, id), covariates = age)
  expect_all_warn("`age`.*order of `x`", named(x, id)[o, ], named(y, id), covariates = ~age)
  expect_reads_as(
    scca_search(x, y, covariates = age),
    named(x, id)[o, ], named(y, id),
    covariates = setNames(age, id)
  )
})

test_that("the advice for samples in common works", {
  a <- named(x, id)[-1, ]
  b <- named(y, id)[-2, ]
  common <- follow_advice(scca_search(a, b), "common <- ([^\n]*)", x = a, y = b)
  expect_reads_as(scca_search(x[-(1:2), ], y[-(1:2), ]), a[common, ], b[common, ])
})

test_that("predict() matches the rows of its blocks", {
  fit <- sccatest(named(x, id), named(y, id), 2)
  expect_equal(quietly(predict(fit, named(x, id), named(y, id)[o, ])), predict(fit))
  keyed <- quietly(predict(fit, cbind(eid = 101:160, x), cbind(eid = 101:160, y)[o, ]))
  expect_equal(lapply(keyed, unname), lapply(predict(fit), unname))
  expect_warning(apart <- predict(fit, named(x, id)[1:5, ], named(y, id)[3:9, ]), "not paired")
  expect_equal(apart, list(x = predict(fit)$x[1:5, ], y = predict(fit)$y[3:9, ]))
})

test_that("each visit keeps its own row of a sheet whose names were made unique", {
  age <- rnorm(60)
  expected <- run_all(x, y, covariates = age)
  for (name in list(rep(id[1:20], each = 3), rep(paste0(1:30, "-a"), 2))) {
    a <- named(x, name)
    for (unique in list(make.unique(name), make.names(name, TRUE), make.unique(name, "_"))) {
      sheet <- data.frame(age, row.names = unique)
      expect_equal(run_all(a, named(y, unique), covariates = ~age, data = sheet), expected)
      expect_refusal(
        scca_search(a, y, covariates = ~age, data = sheet[o, , drop = FALSE]),
        "more than once|for certain"
      )
    }
  }
})

test_that("a sheet serves repeated names only if it has one row for each subject", {
  name <- rep(id[1:30], each = 2)
  sheet <- data.frame(age = rnorm(60), row.names = id)
  expect_equal(
    run_all(named(x, name), y, covariates = ~age, data = sheet[o, , drop = FALSE]),
    run_all(x, y, covariates = sheet[name, ])
  )
  rownames(sheet) <- paste0(name, c("", "_after"))
  shuffled <- sheet[o, , drop = FALSE]
  expect_all_refuse("more than once", named(x, name), y, covariates = ~age, data = shuffled)
  expected <- scca_search(x, y, covariates = sheet$age)
  own_names <- named(x, rownames(sheet))
  expect_reads_as(expected, own_names, y, covariates = ~age, data = shuffled)
  unnamed <- quietly(scca_search(named(x, name), y, covariates = ~age, data = named(sheet, NULL)))
  expect_equal(unnamed$steps, expected$steps)
})

test_that("repeated names do not make the same variables in both tables look turned", {
  name <- rep(id[1:20], each = 3)
  expect_silent(prepared(named(x, name), named(x + rnorm(420), name), subjects = name))
})

test_that("whole numbers in the wrong orientation get the advice to turn them, and no other", {
  set.seed(55)
  whole <- function() matrix(round(100 * rnorm(720)), 60, dimnames = list(id, paste0("v", 1:12)))
  for (draw in 1:5) {
    turned <- t(whole())
    expect_silent(expect_refusal(scca_search(whole(), unname(turned)), "pass t\\(y\\)[.]$"))
    expect_silent(expect_refusal(scca_search(whole(), y, covariates = turned), "t\\(covariates"))
  }
  sheet <- as.data.frame(turned)
  a <- named(x, id)
  mended <- follow_advice(scca_search(a, y, covariates = ~v1, data = sheet), "pass (.*)[.]$",
    data = sheet
  )
  expected <- scca_search(x, y, covariates = unname(turned[1, ]))
  expect_reads_as(expected, a, y, covariates = ~v1, data = mended)
})

test_that("a few measurements are not taken for sample names", {
  few <- data.frame(dose = c("1.2", "n/a", "ND", "?", "-"), x[1:5, ])
  expect_refusal(scca_search(few, y[1:5, ], 1), "not numbers: \"dose\"")
  places <- data.frame(X = sample(500, 60), Y = sample(500, 60))
  expect_equal(expect_silent(scca_search(places, y, 1))$data$widths[["x"]], 2)
})
