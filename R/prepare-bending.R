# Where covariates act linearly on a table's own scale, ranks bend their effect.
# The bend survives adjusting, is alike in both tables, and passes for a relation.
# It is slight in any one column, so the evidence is pooled over many.

# Such a table's columns stay unranked where adjusting leaves less than this share.
bent_below <- 0.9

ranks_bend <- function(values, prepared, design) {
  explained <- which(prepared$state == 0L & prepared$left < 0.75)
  if (length(explained) == 0L) {
    return(FALSE)
  }
  some <- values[, utils::head(explained[order(prepared$left[explained])], 200L), drop = FALSE]
  ranked <- measure_bend(some, TRUE, design)
  raw <- measure_bend(some, FALSE, design)
  # Skewed counts are far from linear on either scale, and keep their ranks.
  is_linear <- raw[["bend"]] < 1.75 && raw[["explained"]] > ranked[["explained"]] / 2
  is_linear && ranked[["bend"]] > raw[["bend"]] + 4 / sqrt(ncol(some))
}

# The share of the variance that the covariates explain, and the mean squared z of
# the square and the cube of that fit in the residuals, which is 1 by chance.
measure_bend <- function(values, rank, design) {
  absent <- is.na(values)
  adjust <- function(values) prepare_columns(replace(values, absent, NA), design$adjustment)
  whole <- new_adjustment(matrix(0, nrow(values), 0L))
  scaled <- prepare_columns(values, whole, rank = rank, subjects = seq_len(nrow(values)))$values
  adjusted <- adjust(scaled)
  squares <- vapply(2:3, function(power) {
    products <- adjust((scaled - adjusted$values)^power)$values * adjusted$values
    spread <- colSums(rowsum(products, sample_subjects(design))^2)
    mean(colSums(products)^2 / pmax(spread, 1e-100)) * mean(adjusted$freedom)
  }, numeric(1L))
  c(explained = 1 - mean(adjusted$left), bend = mean(squares))
}
