# Where covariates act linearly on a table's own scale or on its logarithm, ranks bend
# their effect. The bend survives adjusting, is alike in both tables, and passes for a
# relation. It follows the chance spacing of the samples, so curves would need dozens of degrees of
# freedom for it. Such a table's columns stay on their own scale.

# They do where adjusting leaves less than this share.
bent_below <- 0.9

# The evidence comes from at most so many columns, of which adjusting leaves less than this.
bend_columns <- 200L
bend_left <- 0.75

# A scale is straight if the covariates leave this much less of it than of the ranks, by so many
# standard errors, and its bend is below the last number.
straightness <- c(gain = 0.02, errors = 3, bend = 1.75)

scales <- list(own = identity, logarithm = log)

# The name of the scale on which the covariates' effect is straight, if the ranks of
# `values` bend it. `found` is the report of prepare_columns() on those ranks.
straight_scale <- function(values, found, design) {
  explained <- which(found$state == column_states[["usable"]] & found$left < bend_left)
  columns <- explained[evenly(length(explained), bend_columns)]
  # Skewed counts are far from straight on any scale, and keep their ranks.
  is_straight <- function(scale) {
    if (length(columns) > 1L && (scale == "own" || min(values, na.rm = TRUE) > 0)) {
      some <- scales[[scale]](values[, columns])
      left <- prepare_columns(some, design$adjustment)$left
      gains <- log(found$left[columns] / pmax(left, explained_tolerance))
      errors <- straightness[["errors"]] * stats::sd(gains) / sqrt(length(gains))
      bend <- if (mean(gains) > max(straightness[["gain"]], errors)) measure_bend(some, design)
      # The groups of one factor are fitted on any scale, and have no bend at all.
      bend > explained_tolerance & bend < straightness[["bend"]]
    }
  }
  Find(function(scale) isTRUE(is_straight(scale)), names(scales))
}

# The mean squared z of the square and the cube of the covariates' fit in the residuals, which is 1
# by chance.
measure_bend <- function(values, design) {
  absent <- is.na(values)
  adjust <- function(values) prepare_columns(replace(values, absent, NA), design$adjustment)
  whole <- new_adjustment(matrix(0, nrow(values), 0L))
  scaled <- prepare_columns(values, whole, subjects = seq_len(nrow(values)))$values
  adjusted <- adjust(scaled)
  mean(vapply(2:3, function(power) {
    products <- adjust((scaled - adjusted$values)^power)$values * adjusted$values
    spread <- colSums(rowsum(products, sample_subjects(design))^2)
    mean(colSums(products)^2 / pmax(spread, 1e-100)) * mean(adjusted$freedom)
  }, numeric(1L)))
}
