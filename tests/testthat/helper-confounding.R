# Unrelated tables that depth, or a few samples, make look related. bench/confounding.R draws
# from here too.

# Columns of unit variance, of which a third comes from three factors of the table's own.
draw_correlated <- function(n, p) {
  loadings <- draw_block("normal", 3, p) * sqrt(c(0.18, 0.1, 0.05))
  draw_block("normal", n, 3) %*% loadings + sqrt(2 / 3) * draw_block("normal", n, p)
}

# Reads of p correlated taxa. Unless `closed`, a bloom adds reads and takes none from the rest.
draw_reads <- function(depth, p, shift = 0, closed = TRUE) {
  n <- length(depth)
  abundance <- exp(draw_correlated(n, p) + rep(stats::rnorm(p, sd = 2), each = n) + shift)
  totals <- rowSums(abundance)
  matrix(stats::rpois(n * p, depth * abundance / if (closed) totals else mean(totals)), n)
}

per_million <- function(counts) 1e6 * counts / rowSums(counts)

# As DESeq2 takes them from the counts that are not zero.
size_factors <- function(counts) {
  logs <- log(replace(counts, counts == 0, NA))
  exp(apply(sweep(logs, 2, colMeans(logs, TRUE)), 1, stats::median, na.rm = TRUE))
}

transformed_forms <- list(
  counts = identity,
  proportions = function(counts) counts / rowSums(counts),
  clr = function(counts) log(counts + 0.5) - rowMeans(log(counts + 0.5)),
  logarithms = log1p,
  presence = function(counts) (counts > 0) + 0,
  voom = function(counts) log2((counts + 0.5) / (rowSums(counts) + 1) * 1e6),
  size_factors = function(counts) counts / size_factors(counts),
  log_cpm = function(counts) log10(per_million(counts) + 1),
  hellinger = function(counts) sqrt(counts / rowSums(counts)),
  # The reads cannot be recovered from these.
  rounded_clr = function(counts) round(transformed_forms$clr(counts), 2),
  rounded_sizes = function(counts) round(counts / size_factors(counts)),
  log_tpm = function(counts) {
    log2(per_million(sweep(counts, 2, 1 + sqrt(seq_len(ncol(counts))) %% 1 * 4, "/")) + 1)
  },
  scaled_logs = function(counts) scale(log1p(counts[, colSums(counts) > 0]))
)

# Two tables whose samples have the same depth, of about seven reads for each column.
draw_shared_depth <- function(form, n, p, closed = TRUE) {
  depth <- 7 * p * exp(stats::rnorm(n, sd = 0.8))
  two_tables(function() transformed_forms[[form]](draw_reads(depth, p, closed = closed)))
}

# Each makes some samples of a table alike, and gives that table.
few_samples <- list(
  repeats = function(values) {
    values[1:5, ] <- values[6:10, ] + 0.2 * draw_block("normal", 5, ncol(values))
    values
  },
  # Ten pairs of siblings share half of their variance.
  relatives = function(values) {
    values[1:10, ] <- 0.5 * values[11:20, ] + sqrt(0.75) * values[1:10, ]
    values
  },
  blanks = function(values) exp(values - 8 * (row(values) <= 6)),
  pools = function(values) {
    values <- exp(values)
    values[1:6, ] <- rep(colMeans(values), each = 6) * values[1:6, ]^0.1
    values
  },
  codes = function(values) replace(values, row(values) <= 12 & col(values) <= 8, -9999),
  # A panel that failed has two fifths of the columns.
  failed_panel = function(values) {
    replace(values, row(values) <= 12 & col(values) <= 0.4 * ncol(values), -9999)
  }
)

# A `shared` signal acts on ten columns of each table.
draw_few_samples <- function(kind, n, p, shared = 0) {
  signal <- outer(shared * stats::rnorm(n), seq_len(p) > p - 10)
  two_tables(function() few_samples[[kind]](draw_correlated(n, p) + signal))
}

# In the second half of the samples an eighth of the taxa of each table bloom, at about equal depth.
draw_bloom <- function(form, n, p) {
  shift <- 3 * outer(seq_len(n) > n / 2, seq_len(p) <= p / 8)
  two_tables(function() {
    transformed_forms[[form]](draw_reads(stats::runif(n, 50, 70) * p, p, shift))
  })
}

# Age acts on both tables, and a `code` stands for it in four samples.
draw_coded_age <- function(code, n, p) {
  age <- round(stats::runif(n, 20, 70))
  study <- two_tables(function() shift_values(draw_correlated(n, p), cbind(age / 30)))
  c(study, list(covariates = data.frame(age = replace(age, 1:4, code))))
}

# Two groups from one population, in which all variables correlate by `r`.
draw_one_population <- function(sizes, p, r) {
  shared <- sqrt(r / (1 - r)) * stats::rnorm(sum(sizes))
  two_tables(\() shared + draw_block("normal", sum(sizes), p), groups = rep(c("a", "b"), sizes))
}
