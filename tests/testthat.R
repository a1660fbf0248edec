library(testthat)
library(sccatest)

test_check("sccatest")
