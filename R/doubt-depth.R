# Totals that relate two tables, whatever their variables do.

# Genotypes and the items of a questionnaire stay below the first number. Depths
# whose logarithms spread less than the second relate nothing.
least_largest_count <- 10
least_depth_spread <- 0.05

# Ties are counted in so many rows. More rows would tie rounded measurements too.
tied_rows <- 20L

# Depths go together if chance gives their correlation this rarely.
depth_alpha <- 0.001

# In tables of counts, every column rises with the depth to which a sample was read, and
# in any other form the zeros still fall. If the depths go together, so do the tables.
doubt_depth <- function(analysed, design, rules) {
  rows <- evenly(design$samples, depth_rows)
  found <- list()
  for (table in analysed) {
    depth <- if (is.null(c(rules$counts, table$factors))) apparent_depth(table$values, rows)
    if (is.null(depth)) {
      return(NULL)
    }
    found <- c(found, list(depth))
  }
  depths <- vapply(found, `[[`, rows + 0, "logarithm")
  if (rise_together(depths) && !covariates_cover(depths, design, rows)) {
    shifted <- any(gather("shifted", found))
    describe_depth(table_args(analysed), stats::cor(depths)[1L, 2L], shifted, rules)
  }
}

# So many of the smoothest patterns of each family, in a quarter of the rows.
depth_patterns <- 13L

# Whether the covariates account for what the `depths` share, or their logarithms. A total bends
# in a covariate that acts on the logarithm of each column, and a wide table's is precise enough to
# show it. So they get curves here, even where the columns need none.
covariates_cover <- function(depths, design, rows) {
  slopes <- design$slopes[rows, , drop = FALSE]
  families <- curve_families(slopes)
  count <- min(depth_patterns, length(rows) %/% (4L * max(length(families), 1L)))
  patterns <- lapply(families, function(family) {
    curve_basis(family, slopes)[, seq_len(min(count, ncol(family$weights))), drop = FALSE]
  })
  covariates <- do.call(cbind, c(list(design$covariates[rows, , drop = FALSE]), patterns))
  left <- new_adjustment(covariates, combination_numbers(list(design$blocks[rows])))
  !rise_together(depths, left) || !rise_together(exp(depths), left)
}

describe_depth <- function(args, correlation, shifted, rules) {
  doubt(
    paste0(
      listing(args, quote = code), " look like counts, or like values made from counts, whose ",
      "totals go together (correlation ", fixed(correlation, 2L),
      "), so sequencing depth alone may relate them."
    ),
    c(if (shifted) unscaled_remedy, paste0(
      if (rules$published) "Use scca(), and set" else "To remove the depth, set",
      " `counts = ", deparse1(unname(args)), "`. If the totals are part of your question, ",
      "set `counts = \"none\"` instead."
    )),
    problem = "depth"
  )
}

rise_together <- function(pair, adjustment = new_adjustment(pair[, 0L])) {
  all(is.finite(pair)) && go_together(pair, adjustment, depth_alpha)
}

# If the `values` look like counts in some form, the `logarithm` of each row's reads, and whether
# the columns were `shifted`. Where the reads cannot be recovered, the odds that a value is above
# zero stand for them.
apparent_depth <- function(values, rows) {
  columns <- evenly(ncol(values), depth_columns)
  if (ncol(values) < 4L || !may_be_counts(values[evenly(nrow(values), tied_rows), columns])) {
    return(NULL)
  }
  some <- values[rows, columns, drop = FALSE]
  form <- find_form(some)
  reads <- as_reads(some, form)
  if (form$name == "unknown") {
    # Zeros in only a few samples are those of failures or of codes.
    if (stats::median(rowSums(reads == 0, TRUE)) < 2L) {
      return(NULL)
    }
    reads <- sign(reads)
  }
  depth <- if (any(reads > 1, na.rm = TRUE)) {
    depth_measures$total(reads)
  } else {
    stats::qlogis((ncol(reads) * row_means(reads) + 0.5) / (ncol(reads) + 1))
  }
  # Totals that owe their spread to one large column are no depth.
  halves <- vapply(list(c(TRUE, FALSE), c(FALSE, TRUE)), function(half) {
    depth_measures$typical(reads[, half])
  }, depth)
  if (isTRUE(stats::sd(depth) > least_depth_spread) && rise_together(halves)) {
    list(logarithm = depth, shifted = !is.null(form$floors))
  }
}

may_be_counts <- function(values) {
  values <- values[is.finite(values)]
  few_codes <- is_whole(values) && all(abs(values) <= least_largest_count)
  length(values) > 0L && mean(duplicated(values)) >= least_tied_share &&
    (!few_codes || all(values %in% 0:1))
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
