local_cache <- function(url, frame = parent.frame()) {
  withr::local_envvar(
    R_USER_CACHE_DIR = withr::local_tempdir(.local_envir = frame), .local_envir = frame
  )
  withr::local_options(sccatest.gbm_url = url, .local_envir = frame)
  tools::R_user_dir("sccatest", "cache")
}

expect_failed_download <- function(url, cause) {
  cache <- local_cache(url)
  expect_refusal(quietly(gbm_data()), paste0(cause, ".*`file`"))
  testthat::expect_length(list.files(cache, all.files = TRUE, no.. = TRUE), 0)
}

test_that("three genes and microRNAs carry a highly significant relation", {
  gbm <- gbm_data(data_file("STATegRa_S1.rda"))
  expect_equal(lapply(gbm, NROW), list(genes = 169, mirna = 169, subtype = 169))
  set.seed(1)
  fit <- sccatest(gbm$genes, gbm$mirna, sx = 3)
  expect_setequal(names(fit$selected$x), c("MOG", "CCDC109B", "KLHL23"))
  expect_setequal(names(fit$selected$y), c("hsa-miR-219", "hsa-miR-222", "hsa-miR-9"))
  expect_equal(round(fit$sample_estimate, 3), 1.2)
  expect_lt(fit$p.value, 1e-10)
  expect_equal(
    lapply(fit$stronger_set[c("x", "y")], unname), oracle_second_search(gbm$genes, gbm$mirna, 3, 3)
  )
  expect_true(all(scca_path(gbm$genes, gbm$mirna, 1:5)$reliable))
  expect_matches_oracle(gbm$genes, gbm$mirna, 3, 3, random_orders(169, 1))
})

test_that("the genes of largest MAD are kept", {
  file <- data_file("STATegRa_S1.rda")
  spreads <- apply(gbm_data(file, 1740)$genes, 2, mad)
  expect_equal(apply(gbm_data(file, 5)$genes, 2, mad), sort(spreads, decreasing = TRUE)[1:5])
  expect_refusal(gbm_data(file, 1741), "at most 1740")
})

test_that("a download is cached, and a damaged cache is replaced", {
  file <- data_file("STATegRa_S1.rda")
  cached <- file.path(local_cache(paste0("file://", file)), "STATegRa_S1.rda")
  expect_message(downloaded <- gbm_data(), "Downloading")
  expect_identical(downloaded, gbm_data(file))
  expect_identical(list.files(dirname(cached)), basename(cached))
  expect_silent(gbm_data())
  writeLines("damaged", cached)
  expect_message(expect_identical(gbm_data(), downloaded), "Downloading")
})

test_that("a cut-off file is refused", {
  cut_off <- withr::local_tempfile()
  writeBin(readBin(data_file("STATegRa_S1.rda"), "raw", 1e6), cut_off)
  expect_failed_download(paste0("file://", cut_off), "cut off")
  expect_refusal(gbm_data(cut_off), "cut off")
})

test_that("a wrong or missing file is refused", {
  other <- withr::local_tempfile()
  expect_refusal(gbm_data(other), "not a readable file")
  saveRDS(1, other)
  expect_refusal(gbm_data(other), "wrong SHA-256")
  expect_failed_download(paste0("file://", other), "wrong SHA-256")
})

test_that("no connection leaves nothing in the cache", {
  # A port of our own that takes the connection and never answers, then none.
  port <- 20000 + Sys.getpid() %% 10000
  server <- tryCatch(serverSocket(port), error = function(error) skip("The port is taken"))
  url <- paste0("http://127.0.0.1:", port, "/STATegRa_S1.rda")
  withr::local_envvar(no_proxy = "127.0.0.1")
  withr::with_options(list(timeout = 1), expect_failed_download(url, "could not be downloaded"))
  close(server)
  expect_failed_download(url, "could not be downloaded")
})
