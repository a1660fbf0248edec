# Where covariates act linearly on a table's own scale or on its logarithm, ranks bend
# their effect. The bend survives adjusting, is alike in both tables, and passes for a
# relation. Curves cannot remove it, as it follows the chance spacing of the samples.
# It is slight in any one column, so the evidence is pooled over many.

# Such a table's columns stay unranked where adjusting leaves less than this share.
bent_below <- 0.9

# The evidence comes from at most so many columns, of which adjusting leaves less than this.
bend_columns <- 200L
bend_left <- 0.75

# A scale is straight if its bend is below the first number, and below that of the
# ranks by the second number over the root of the count of columns. The bend's standard
# error is about 1 over that root.
bend_limits <- c(straight = 1.75, margin = 4)

scales <- list(own = identity, logarithm = log)

# The name of the scale on which the covariates' effect is straight, if the ranks of
# `values` bend it. `found` is the report of prepare_columns() on those ranks.
straight_scale <- function(values, found, design) {
  explained <- which(found$state == column_states[["usable"]] & found$left < bend_left)
  if (length(explained) == 0L) {
    return(NULL)
  }
  columns <- utils::head(explained[order(found$left[explained])], bend_columns)
  some <- values[, columns, drop = FALSE]
  ranked <- measure_bend(some, TRUE, design)
  margin <- bend_limits[["margin"]] / sqrt(ncol(some))
  most <- min(bend_limits[["straight"]], ranked[["bend"]] - margin)
  # Skewed counts are far from straight on any scale, and keep their ranks.
  is_straight <- function(scale) {
    if (most > 0 && (scale == "own" || min(values, na.rm = TRUE) > 0)) {
      own <- measure_bend(scales[[scale]](some), FALSE, design)
      own[["bend"]] < most && own[["explained"]] > ranked[["explained"]] / 2
    }
  }
  Find(function(scale) isTRUE(is_straight(scale)), names(scales))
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
