# Installs sccatest and what it needs, and runs it on the example data.
source("tools/packages.R")
install_sccatest(writable_library())

library(sccatest)
set.seed(1)
print(scca(scca_example$x, scca_example$y))
