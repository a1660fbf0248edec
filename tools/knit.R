# Knits the vignettes that need data or results from outside the package, from
# vignettes/*.Rmd.orig to vignettes/*.Rmd and their figures.
#
#   Rscript tools/knit.R           rewrites them
#   Rscript tools/knit.R gbm       rewrites one of them
#   Rscript tools/knit.R --check   fails if their text or numbers would change
#
# The studies' files come from the folder SCCATEST_DATA if that is set, and else
# by download.
source("tools/packages.R")
need(declared("Suggests")["knitr"])
install_sccatest(build_library)

checking <- "--check" %in% commandArgs()
if (nzchar(Sys.getenv("SCCATEST_DATA"))) {
  # The folder stands in for the download, and the user's cache is left alone.
  mirror <- paste0("file://", normalizePath(Sys.getenv("SCCATEST_DATA"), mustWork = TRUE))
  options(
    sccatest.gbm_url = file.path(mirror, "STATegRa_S1.rda"), microbiome_mirror = mirror,
    franzosa_mirror = file.path(mirror, "FRANZOSA_IBD_2019")
  )
  Sys.setenv(R_USER_CACHE_DIR = tempfile())
}

root <- getwd()
wanted <- setdiff(commandArgs(TRUE), "--check")
if (length(wanted) == 0L) wanted <- "*"
sources <- normalizePath(Sys.glob(file.path("vignettes", paste0(wanted, ".Rmd.orig"))))
if (length(sources) == 0L) stop("vignettes/ has no source of that name.", call. = FALSE)
setwd(if (checking) tempdir() else "vignettes")
for (source in sources) {
  name <- sub("[.]Rmd[.]orig$", "", basename(source))
  knitr::opts_knit$set(root.dir = getwd())
  knitr::opts_chunk$set(
    collapse = TRUE, comment = "#>", error = FALSE, fig.path = paste0("figures/", name, "-"),
    fig.width = 7, fig.height = 4.2, dpi = 96
  )
  output <- paste0(name, ".Rmd")
  knitr::knit(source, output, quiet = TRUE, envir = list2env(list(package_root = root)))
  # Versions of knitr differ in spaces and blank lines.
  content <- function(file) Filter(nzchar, gsub("\\s", "", readLines(file)))
  if (checking && !identical(content(output), content(file.path(root, "vignettes", output)))) {
    stop("vignettes/", output, " is stale. Run: Rscript tools/knit.R", call. = FALSE)
  }
  cat(output, if (checking) "is current\n" else "is knitted\n")
}
