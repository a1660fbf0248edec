# Null data of the kinds that users have. The study in bench/ draws from here too.

families <- list(
  normal = function(count) rnorm(count),
  t3 = function(count) rt(count, 3),
  log_normal = function(count) rlnorm(count),
  negative_binomial = function(count) rnbinom(count, size = 0.5, mu = 5),
  genotypes = function(count) rbinom(count, 2, 0.2),
  rare_binary = function(count) rbinom(count, 1, 0.02),
  zero_inflated = function(count) rbinom(count, 1, 0.1) * rlnorm(count)
)

draw_block <- function(family, n, p) matrix(as.double(families[[family]](n * p)), n, p)

# Blocks that are related only through covariates `z` and the levels of `blocks`.
draw_confounded <- function(n, p, covariates, blocks = 1, family = "normal") {
  groups <- rep_len(seq_len(blocks), n)
  at_block_level <- function(width) draw_block("normal", blocks, width)[groups, , drop = FALSE]
  z <- draw_block("normal", n, covariates) + at_block_level(covariates)
  levels <- 2 * at_block_level(p)
  block <- function() z %*% draw_block("normal", covariates, p) + levels + draw_block(family, n, p)
  list(x = block(), y = block(), z = z, blocks = groups)
}
