# What the scripts in this folder share. Run them from the package's root.

choose_cran <- function() {
  if ("@CRAN@" %in% getOption("repos")) chooseCRANmirror(ind = 1, local.only = TRUE)
}

# Runs `work`, which compiles, on up to four cores and without debugging symbols. Those would
# double the time, and take 60 MB. The user's own choice of either is kept.
compiling_quickly <- function(work) {
  own <- unlist(lapply(tools::makevars_user(), readLines))
  flags <- c("CFLAGS", "CXXFLAGS", paste0("CXX", c(11, 14, 17, 20), "FLAGS"))
  symbols <- if (!any(grepl("[ =]-g", own))) paste(flags, "+= -g0 -Wno-ignored-attributes")
  before <- Sys.getenv(c("R_MAKEVARS_USER", "MAKEFLAGS"))
  cores <- min(parallel::detectCores(), 4, na.rm = TRUE)
  jobs <- if (!any(grepl("(^|[ =])--?j", c(own, before[["MAKEFLAGS"]])))) paste0("-j", cores)
  makevars <- tempfile("Makevars")
  # The jobs go in both places: install.packages() clears the variable, and old makes need it.
  writeLines(c(own, symbols, sprintf("MAKEFLAGS += %s", jobs)), makevars)
  on.exit({
    Sys.unsetenv(names(before))
    for (name in names(before)[nzchar(before)]) do.call(Sys.setenv, as.list(before[name]))
  })
  Sys.setenv(R_MAKEVARS_USER = makevars, MAKEFLAGS = paste(before[["MAKEFLAGS"]], jobs))
  work
}

# Installs those of `packages` that are missing, or older than the version that
# a name such as c(cli = "3.4.0") asks for.
need <- function(packages) {
  lacking <- function() {
    names(packages)[!mapply(function(name, version) {
      nzchar(system.file(package = name)) && packageVersion(name) >= version
    }, names(packages), packages)]
  }
  if (length(lacking()) == 0) {
    return(invisible())
  }
  choose_cran()
  message("Installing ", toString(lacking()), ", which can take a few minutes.")
  compiling_quickly(install.packages(lacking(), writable_library(), Ncpus = 2, quiet = TRUE))
  if (length(lacking()) > 0) {
    stop("Could not install ", toString(lacking()), ". install.packages() says why.", call. = FALSE)
  }
}

# Only trying tells: file.access() can be wrong on Windows and on network drives.
is_writable <- function(folder) {
  trial <- tempfile("trial", folder)
  on.exit(unlink(trial, recursive = TRUE))
  dir.create(trial, showWarnings = FALSE)
}

# The first library, or else the user's own, which is made if need be.
writable_library <- function() {
  if (!is_writable(.libPaths()[1])) {
    own <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]
    dir.create(own, showWarnings = FALSE, recursive = TRUE)
    .libPaths(c(own, .libPaths()))
  }
  .libPaths()[1]
}

# The packages of these DESCRIPTION fields, with their least versions. One that
# is in several fields counts once, with the highest.
declared <- function(fields) {
  entries <- trimws(unlist(strsplit(read.dcf("DESCRIPTION", fields), ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>= *|\\)", "", entries), "0.0")
  by_package <- split(versions, sub("[ (].*", "", entries))
  vapply(by_package, function(wanted) format(max(numeric_version(wanted))), "")
}

compiled_files <- function() {
  list.files("src", "[.](o|so|dll)$", recursive = TRUE, full.names = TRUE)
}

# Objects fit only the R, Rcpp and Eigen that they were built with, and make
# cannot tell. Their times show whether anything else has built here since.
build_record <- function() {
  linked <- vapply(names(declared("LinkingTo")), function(name) format(packageVersion(name)), "")
  unname(c(R.home(), R.version.string, linked, as.numeric(file.mtime(compiled_files()))))
}

install_sccatest <- function(library) {
  force(library)
  need(declared(c("Imports", "LinkingTo")))
  dir.create(library, showWarnings = FALSE, recursive = TRUE)
  .libPaths(c(library, .libPaths()))
  # Child processes must find the same packages.
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  dir.create(".build", showWarnings = FALSE)
  record <- file.path(".build", "objects.txt")
  if (!file.exists(record) || !identical(readLines(record), build_record())) {
    unlink(compiled_files())
  }
  on.exit(writeLines(build_record(), record))
  message("Installing sccatest.", if (length(compiled_files()) == 0) {
    " Compiling it takes about a minute on two recent cores, and up to three on old ones."
  })
  log <- tempfile()
  install <- c("INSTALL", "-l", shQuote(library), ".")
  if (compiling_quickly(tools::Rcmd(install, stdout = log, stderr = log)) != 0) {
    writeLines(readLines(log))
    stop("sccatest did not install; the compiler's messages are above.", call. = FALSE)
  }
}

# Tests and vignettes use the checkout, and leave an installed sccatest alone.
build_library <- file.path(getwd(), ".build", "library")
