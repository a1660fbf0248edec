#' Glioblastoma genes and microRNAs
#'
#' Loads the expression of genes and microRNAs in 169 glioblastoma (GBM) tumours,
#' measured by The Cancer Genome Atlas. This is a smaller cohort than the
#' paper's, and `vignette("gbm")` compares the two.
#'
#' The data is not part of this package. It is the file `STATegRa_S1.rda` of the
#' Bioconductor package STATegRa 1.43.0 (GPL-2), documented by Gomez-Cabrero,
#' Sebastian-Leon and Ball. Without `file`, it is read from the cache in
#' `tools::R_user_dir("sccatest", "cache")`, or else downloaded (1.3 MB) from a
#' fixed commit on GitHub and cached. `options(sccatest.gbm_url = )` names a
#' mirror. Every copy is checked against its SHA-256 hash before it is opened.
#'
#' @param file `NULL`, or a string: the path of a copy of `STATegRa_S1.rda`.
#' @param genes A whole number up to 1740: how many genes to keep. Those with the largest
#'   median absolute deviation, [mad()], are kept.
#' @param ... Must be empty. It is there to catch misspelt arguments.
#' @return A list of the matrices `genes` and `mirna` with patients in rows, and the
#'   factor `subtype`. The most variable genes come first.
#' @examples
#' # Runs once the file is in the cache; gbm_data() puts it there.
#' cache <- tools::R_user_dir("sccatest", "cache")
#' if (file.exists(file.path(cache, "STATegRa_S1.rda"))) {
#'   gbm <- gbm_data()
#'   sccatest(gbm$genes, gbm$mirna, sx = 3)
#' }
#' @export
gbm_data <- function(file = NULL, genes = 1000, ...) {
  check_dots(...)
  genes <- check_count(genes, "genes")
  stored <- new.env()
  load(if (is.null(file)) cached_gbm_file() else check_gbm_file(file), stored)
  if (genes > nrow(stored$Block1)) reject("genes", paste("at most", nrow(stored$Block1)), genes)
  widest <- order(apply(stored$Block1, 1L, stats::mad), decreasing = TRUE)[seq_len(genes)]
  list(
    genes = t(stored$Block1[widest, , drop = FALSE]),
    mirna = t(stored$Block2),
    subtype = stats::setNames(stored$ed$classname, colnames(stored$Block1))
  )
}

gbm_source <- list(
  name = "STATegRa_S1.rda",
  url = paste0(
    "https://raw.githubusercontent.com/bioc/STATegRa/",
    "7a5e8cca09017081727b5e32616b856734ffb6d2/data/STATegRa_S1.rda"
  ),
  sha256 = "d42e1ecd2d50d7c9aa715c4b5646e49ce9a1b9a2423dcf3c46a5c4f9ed801a22"
)

is_readable <- function(path) utils::file_test("-f", path) && file.access(path, 4L) == 0L

is_gbm_file <- function(path) {
  is_readable(path) && cli::hash_file_sha256(normalizePath(path)) == gbm_source$sha256
}

manual_download <- function() {
  c(
    "Get the file from", paste0("  ", gbm_source$url),
    paste0("and pass its path as `file`: gbm_data(file = \"", gbm_source$name, "\").")
  )
}

check_gbm_file <- function(file) {
  if (!is.character(file) || length(file) != 1L || is.na(file)) reject("file", "one path", file)
  if (!is_readable(file)) {
    abort(paste0("`file` is ", quoted(file), ", which is not a readable file."), manual_download())
  }
  if (!is_gbm_file(file)) {
    abort(
      paste0(
        "`file` has the wrong SHA-256 hash: ", quoted(file),
        " is cut off, changed, or another file."
      ),
      manual_download()
    )
  }
  file
}

cached_gbm_file <- function() {
  cached <- file.path(tools::R_user_dir("sccatest", "cache"), gbm_source$name)
  if (is_gbm_file(cached)) {
    return(cached)
  }
  unlink(cached)
  download <- download_gbm_file()
  # Copied under another name first, so that the cache never holds half a file.
  partial <- tempfile("partial-", dirname(cached))
  on.exit(unlink(partial))
  dir.create(dirname(cached), showWarnings = FALSE, recursive = TRUE)
  if (!suppressWarnings(file.copy(download, partial) && file.rename(partial, cached))) {
    warn(
      paste0("The GBM data could not be cached in ", quoted(dirname(cached)), "."),
      "Set the environment variable R_USER_CACHE_DIR to a folder that you can write to."
    )
  }
  download
}

download_gbm_file <- function() {
  url <- getOption("sccatest.gbm_url", gbm_source$url)
  target <- tempfile(fileext = ".rda")
  inform("Downloading the GBM data (1.3 MB).")
  # The first warning has the cause; the error that follows has none.
  warnings <- character()
  failure <- tryCatch(
    withCallingHandlers(
      {
        utils::download.file(url, target, mode = "wb", quiet = TRUE)
        "The file has the wrong SHA-256 hash: it was cut off or changed."
      },
      warning = function(warning) {
        warnings <<- c(warnings, conditionMessage(warning))
        invokeRestart("muffleWarning")
      }
    ),
    error = function(error) c(warnings, conditionMessage(error))[1L]
  )
  if (!is_gbm_file(target)) {
    unlink(target)
    abort(c("The GBM data could not be downloaded.", failure), manual_download())
  }
  target
}
