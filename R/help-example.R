#' A small simulated example
#'
#' The example has 400 samples from Model A1 of [scca_simulate()], with a true root-Pillai trace
#' of 0.8. The relation runs through `gene_1` to `gene_3` and `mirna_1` to
#' `mirna_3`.
#'
#' @format A list of two numeric matrices with samples in rows: `x` with 60
#'   columns and `y` with 40.
#' @examples
#' str(scca_example)
#' scca_search(scca_example$x, scca_example$y, sx = 3)$selected
"scca_example"
