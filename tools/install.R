# Installs sccatest and what it needs, and runs the test on the example data.
source("tools/packages.R")
install_sccatest(writable_library())

library(sccatest)
set.seed(1)
print(sccatest(scca_example$x, scca_example$y, sx = 3))
