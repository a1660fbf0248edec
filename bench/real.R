# The real studies, from the folder that SCCATEST_DATA names.
source("tests/testthat/helper-real.R")

find_file <- function(file) file.path(Sys.getenv("SCCATEST_DATA"), file)

real_study <- function(name) real_studies[[name]](find_file)
