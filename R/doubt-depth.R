# Totals that relate two tables, whatever their variables do.

# So many rows and columns show whether a table holds counts.
depth_rows <- 1000L
depth_columns <- 500L

# Genotypes and the items of a questionnaire stay below the first number. Totals
# whose logarithms spread less than the second relate nothing, and are those of
# logarithms or ranks.
least_largest_count <- 10
least_depth_spread <- 0.05

# Counts that were scaled or split still have at least this share of tied values,
# in so many rows. More rows would tie rounded measurements too.
least_tied_share <- 0.02
tied_rows <- 20L

# Totals go together if chance gives their correlation this rarely.
depth_alpha <- 0.001

# In tables of counts, every column rises with the depth to which a sample was read,
# and in their proportions the zeros fall. If the depths go together, so do the tables.
doubt_depth <- function(analysed, design, rules) {
  rows <- evenly(design$samples, depth_rows)
  totals <- NULL
  for (table in analysed) {
    total <- if (is.null(rules$counts)) apparent_depth(table$values, rows)
    if (is.null(total)) {
      return(NULL)
    }
    totals <- cbind(totals, total)
  }
  blocks <- combination_numbers(list(design$blocks[rows]))
  left <- new_adjustment(design$covariates[rows, , drop = FALSE], blocks)
  # Covariates may cover the totals or their logarithms. Any curve is another doubt.
  if (go_together(totals) && go_together(totals, left) && go_together(exp(totals), left)) {
    args <- vapply(analysed, `[[`, "", "arg")
    doubt(
      paste0(
        listing(args, quote = code), " look like counts, or proportions of counts, whose totals ",
        "go together (correlation ", fixed(stats::cor(totals)[1L, 2L], 2L),
        "), so sequencing depth alone may relate them."
      ),
      paste0(
        if (rules$published) "Use scca(), and set" else "To remove the depth, set",
        " `counts = ", deparse1(unname(args)), "`. If the totals are part of your question, ",
        "set `counts = \"none\"` instead."
      ),
      problem = "depth"
    )
  }
}

# The logarithm of each row's total, if the `values` look like counts or their proportions.
apparent_depth <- function(values, rows) {
  if (ncol(values) < 4L || any(values[evenly(length(values), 50L)] < 0, na.rm = TRUE)) {
    return(NULL)
  }
  some <- values[rows, evenly(ncol(values), depth_columns), drop = FALSE]
  if (!may_be_counts(some)) {
    return(NULL)
  }
  if (are_proportions(values)) {
    return(-log(pmin(one_read(some), max(some, na.rm = TRUE))))
  }
  total <- measure_depth(some, FALSE)[, 1L]
  # Totals that owe their spread to one large column are no depth.
  halves <- vapply(list(c(TRUE, FALSE), c(FALSE, TRUE)), function(half) {
    measure_depth(some[, half], FALSE)[, 2L]
  }, total)
  large <- max(some, na.rm = TRUE) > least_largest_count
  if (all(large, stats::sd(total) > least_depth_spread, go_together(halves))) total
}

may_be_counts <- function(values) {
  rows <- values[evenly(nrow(values), tied_rows), ]
  tied <- mean(duplicated(stats::na.omit(c(rows))))
  !any(values < 0, na.rm = TRUE) && isTRUE(tied >= least_tied_share)
}

# Whether an `adjustment` leaves a positive correlation in the `pair` of columns.
go_together <- function(pair, adjustment = new_adjustment(pair[, 0L])) {
  left <- crossprod(plain_residuals(pair, adjustment))
  df <- freedom(adjustment)[["after"]] - 1L
  r <- left[1L, 2L] / sqrt(prod(diag(left)))
  df > 0L && isTRUE(r * sqrt(df / max(1 - r^2, 0)) > stats::qt(1 - depth_alpha, df))
}

# Where one part of a whole grows, the other must shrink.
doubt_composition <- function(analysed) {
  rows <- evenly(nrow(analysed[[1L]]$values), layout_sample)
  is_part <- function(table) ncol(table$values) > 1L && all(table$values[1L, ] >= 0, na.rm = TRUE)
  if (!all(vapply(analysed, is_part, NA))) {
    return(NULL)
  }
  totals <- vapply(analysed, \(table) rowSums(table$values[rows, ], na.rm = TRUE), rows + 0)
  spread <- function(values) diff(range(values))
  whole <- rowSums(totals)
  constant <- spread(whole) <= total_rounding * min(mean(whole), spread(totals[, 1L]))
  if (isTRUE(constant && spread(totals[, 1L]) > explained_tolerance * mean(whole))) {
    args <- vapply(analysed, `[[`, "", "arg")
    doubt(
      paste0(
        "In every sample, ", listing(args, quote = code), " add up to ", signif(mean(whole), 3L),
        ", so they are parts of one composition, and their common total relates them."
      ),
      paste0(
        "Make each a composition of its own: pass ",
        listing(sprintf("%1$s / rowSums(%1$s)", args), quote = identity), "."
      ),
      problem = "composition"
    )
  }
}
