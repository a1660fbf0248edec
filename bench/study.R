# What the simulation studies share. Run them from the package's root.
library(sccatest)

# The cells run side by side, so each keeps to one thread.
options(sccatest.threads = 1)

# Drawing the data takes most of the time, and this generator is R's fastest.
RNGkind(normal.kind = "Kinderman-Ramage")

cell_keys <- function(cells) do.call(paste, unname(as.list(cells)))

# A cell's seed comes from its settings alone, and not from the order of work.
seed_cell <- function(cell) {
  set.seed(strtoi(substr(cli::hash_md5(cell_keys(cell)), 1, 7), 16))
}

# The commit whose code is measured, as the installed package is taken to be.
measured_commit <- function() system2("git", c("rev-parse", "--short=7", "HEAD"), stdout = TRUE)

read_result <- function(file) read.csv(file, colClasses = c(commit = "character"))

# Runs measure(cell) on each row of `cells` that `file` lacks, and appends its
# rows at once, so that a stopped study resumes. Returns all results.
run_cells <- function(cells, file, measure, cores = as.integer(Sys.getenv("CORES", 2))) {
  read <- function() if (file.exists(file)) read_result(file)
  done <- if (file.exists(file)) cell_keys(read()[names(cells)])
  commit <- measured_commit()
  waiting <- which(!cell_keys(cells) %in% done)
  outcomes <- parallel::mclapply(waiting, function(index) {
    cell <- cells[index, , drop = FALSE]
    seed_cell(cell)
    rows <- data.frame(cell, measure(cell), commit, row.names = NULL)
    new <- !file.exists(file)
    write.table(rows, file, !new, quote = FALSE, sep = ",", row.names = FALSE, col.names = new)
    message("done: ", cell_keys(cell))
    TRUE
  }, mc.cores = cores, mc.preschedule = FALSE)
  failed <- Filter(Negate(isTRUE), outcomes)
  if (length(failed) > 0) stop("A cell failed: ", failed[[1]])
  results <- read()
  results <- results[order(match(cell_keys(results[names(cells)]), cell_keys(cells))), ]
  write.csv(results, file, quote = FALSE, row.names = FALSE)
  results
}

# The mean of each outcome of once() over the replicates.
averages <- function(replicates, once) {
  outcomes <- replicate(replicates, once(), simplify = FALSE)
  data.frame(replicates, round(Reduce(`+`, outcomes) / replicates, 4))
}

quietly <- function(work) suppressWarnings(work, classes = "sccatest_warning")

grid <- function(...) rev(do.call(expand.grid, c(rev(list(...)), stringsAsFactors = FALSE)))
result_file <- function(part) file.path("bench/results", paste0(part, ".csv"))
rejects <- function(p_value) p_value <= 0.05

# Runs the parts that the command line names, or else all.
run_parts <- function(parts) {
  asked <- commandArgs(trailingOnly = TRUE)
  for (part in if (length(asked) > 0) match.arg(asked, names(parts), TRUE) else names(parts)) {
    print(parts[[part]](), row.names = FALSE)
  }
}

# Data on which the tests are set beside other packages'.
rival_settings <- list(
  null_normal = function() scca_simulate(200, 100),
  null_log_normal = function() {
    list(x = draw_block("log_normal", 60, 100), y = draw_block("log_normal", 60, 100))
  },
  sparse_A1 = function() scca_simulate(500, 100, model = "A1", tau = 0.3),
  sparse_A2 = function() scca_simulate(500, 100, model = "A2", tau = 0.3),
  # One weak factor in every column.
  dense = function() {
    shared <- 0.12 * rnorm(200)
    list(x = draw_block("normal", 200, 100) + shared, y = draw_block("normal", 200, 100) + shared)
  },
  # Every column of y follows its own of x, weakly.
  one_to_one = function() {
    x <- draw_block("normal", 200, 100)
    list(x = x, y = 0.15 * x + draw_block("normal", 200, 100))
  },
  # Each column of y follows the square of one of x, and is uncorrelated with it.
  curved = function() {
    x <- draw_block("normal", 200, 5)
    list(x = x, y = x^2 + draw_block("normal", 200, 5))
  }
)
