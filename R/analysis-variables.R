# What a result says of single variables. `pairs` is that of find_pairs().

# A row for each variable that is listed, has a partner, or was ever selected.
describe_variables <- function(tables, pairs, strength) {
  final <- chosen_columns(strength$steps)
  stack_columns(Map(function(side, other) {
    chosen <- strength$chosen[[side]]
    partners <- pairs$partners[[side]]
    usable <- sort(unique(c(pairs$listed[[side]], which(partners > 0L), chosen, final[[side]])))
    best <- lapply(pairs$best[[side]], `[`, usable)
    own <- user_positions(tables[[side]], usable)
    columns <- c(
      list(
        block = rep(side, length(usable)), variable = names(own), position = unname(own),
        partners = partners[usable], best_partner = usable_labels(tables[[other]], best[[other]])
      ),
      pairs$judge(best)[c("correlation", "p.adjusted", "q.value")],
      list(
        frequency = tabulate(chosen, length(partners))[usable] / strength$checkpoints,
        selected = usable %in% final[[side]]
      )
    )
    lapply(columns, `[`, order(-round(best$score, 9L)))
  }, names(tables), rev(names(tables))))
}

# More variables of a table would make the heat map illegible.
most_in_heat_map <- 30L

# For the heat map: the correlations among the first variables to enter the
# significant pairs, or without any the strongest pairs.
leading_correlations <- function(tables, pairs) {
  shown <- seq_len(min(if (pairs$count > 0) pairs$count else Inf, length(pairs$listed$x)))
  usable <- lapply(pairs$listed[names(tables)], function(listed) {
    utils::head(unique(listed[shown]), most_in_heat_map)
  })
  values <- Map(function(table, some) {
    structure(usable_values(table, some), dimnames = list(NULL, usable_labels(table, some)))
  }, tables, usable)
  correlations <- crossprod(values$x, values$y)
  significant <- array(FALSE, dim(correlations), dimnames(correlations))
  significant[pairs$among(usable)] <- TRUE
  list(correlations = correlations, significant = significant)
}

# For the `listed` pairs, the `samples` in which both variables were measured, and their correlation
# as `observed` there. Filled values pull the pair's own correlation towards 0.
observed_pairs <- function(tables, design, listed, engine) {
  found <- list(
    samples = rep(design$samples, length(listed$x)), observed = listed$correlation
  )
  columns <- Map(function(table, usable) table$columns[usable], tables, listed[names(tables)])
  lacking <- columns$x %in% tables$x$incomplete | columns$y %in% tables$y$incomplete
  if (!any(lacking)) {
    return(found)
  }
  overlaps <- function(read) {
    core_overlaps(Map(function(table, columns) {
      used <- unique(columns[lacking])
      list(values = read(table, used), columns = match(columns[lacking], used))
    }, tables, columns), engine)
  }
  raw <- function(table, used) table$raw[, used, drop = FALSE]
  prepared <- overlaps(function(table, used) {
    absent <- is.na(raw(table, used))
    if (design$compare == "between") absent <- subject_means(absent + 0, design$subjects) == 1
    replace(table$values[, used, drop = FALSE], absent, NA)
  })
  found$samples[lacking] <- if (design$compare == "between") overlaps(raw)$rows else prepared$rows
  found$observed[lacking] <- replace(prepared$correlation, is.nan(prepared$correlation), NA)
  found
}
