# The one preparer: a table and a design in, the columns that the core analyses out.
# A prepared table is the table (see read-table.R), with
#   values      a row for each of the design's; for scca(), columns have unit length
#   raw         the values as read, or their logarithms if they were `logged`, and
#               whether each column was `ranked`
#   columns     those of `values` that are analysed
#   left_out    the others, and the reasons
#   filled      the count of the missing values in `columns`, and their `stand_ins`
#   incomplete  those of `columns` that have any
#   grams       for scca(), see prepare-evening.R
#   whitened    the share of its variance that was the likeness of near samples
#   bytes       the memory that it holds beyond the user's own

# `rules` is as in study.R.
prepare_table <- function(table, design, rules, engine) {
  found <- adjusted_columns(table, design, rules, engine)
  logged <- !is.null(found$logarithms)
  raw <- found$logarithms %||% table$values
  rows <- if (design$compare == "between") mean_columns(found$values, design, engine) else found
  reasons <- ifelse(rows$state == column_states[["usable"]], NA, "constant")
  if (!rules$published) reasons <- add_thin_columns(reasons, raw, found, rows, design, rules)
  columns <- which(is.na(reasons))
  incomplete <- columns[found$gaps[columns] > 0]
  whitened <- 0
  if (!is.null(design$nearness)) {
    of_samples <- design$compare != "between"
    rows <- whiten_columns(rows$values, columns, if (of_samples) raw, design, engine)
    whitened <- rows$change
    if (of_samples) found$values <- rows$values
  }
  prepared <- prepared_table(
    table, rows$values, columns, draw_stand_ins(raw, found, incomplete, design, engine),
    if (rules$published) 0 else prepared_bytes(raw, design) + 8 * logged * length(raw)
  )
  c(prepared, list(
    raw = raw, logged = logged, ranked = found$ranked, incomplete = incomplete,
    left_out = list_left_out(table, reasons, design), filled = sum(found$gaps[columns]),
    grams = if (!rules$published) even_table(prepared, design, engine), whitened = whitened
  ))
}

# What the test of any relation reads of a table, whose `values` are ready for it.
prepared_table <- function(table, values = table$values, columns = seq_len(ncol(values)),
                           stand_ins = values[, 0L, drop = FALSE], bytes = 0) {
  table$values <- values
  c(table, list(columns = columns, stand_ins = stand_ins, bytes = bytes))
}

# The report of prepare_columns(). Values that need no change are not copied.
adjusted_columns <- function(table, design, rules, engine) {
  values <- table$values
  state <- core_inspect(values, engine)
  if (any(is.infinite(values[, state == column_states[["not_finite"]]]))) {
    reject_infinite(table, is.infinite(values))
  }
  rank <- rules$transform == "rank"
  if (!rank && is.null(design$adjustment)) {
    return(list(values = values, state = state, ranked = logical(length(state))))
  }
  subjects <- if (rules$published) integer() else sample_subjects(design)
  found <- prepare_columns(values, design$adjustment, engine, rank, subjects)
  scale <- if (rank && !rules$published) straight_scale(values, found, design)
  if (!is.null(scale)) {
    rm(found)
    values <- scales[[scale]](values)
    found <- prepare_columns(values, design$adjustment, engine, rank, subjects, bent_below)
    if (scale == "logarithm") found$logarithms <- values
  }
  if (any(found$state == column_states[["not_finite"]])) {
    abort(
      paste0("The values of ", code(table$arg), " are too large to adjust for `covariates`."),
      "Divide them by a constant, which changes no result."
    )
  }
  found
}

mean_columns <- function(values, design, engine) {
  means <- subject_means(values, design$subjects)
  # Means that differ by rounding alone must not be scaled up.
  means[, colSums(abs(means)) < explained_tolerance] <- 0
  prepare_columns(means, design$row_adjustment, engine, subjects = design$units)
}

prepared_bytes <- function(values, design) {
  columns <- as.double(ncol(values))
  means <- if (design$compare == "between") 3 * design$n * columns else 0
  stand_ins <- if (anyNA(values)) min(columns, most_stand_ins) else 0
  copies <- if (is.null(design$nearness)) 1 else 8
  8 * (design$samples * (copies * columns + 12 * stand_ins + 300) + means) + 1000 * columns
}

# What is read of prepared tables, which are always a named list.

widths <- function(tables) vapply(tables, function(table) length(table$columns), 0L)

row_count <- function(tables) nrow(tables[[1L]]$values)

held_bytes <- function(tables) sum(vapply(tables, `[[`, 0, "bytes"))

# Some of the usable columns, counted among those.
usable_values <- function(table, usable) table$values[, table$columns[usable], drop = FALSE]

usable_labels <- function(table, usable) {
  labels <- rep(NA_character_, length(usable))
  labels[!is.na(usable)] <- column_labels(table, table$columns[usable[!is.na(usable)]])
  labels
}

# Named positions in the user's own columns.
user_positions <- function(table, usable) {
  stats::setNames(table$positions[table$columns[usable]], usable_labels(table, usable))
}

# A few columns, ranked if the analysis ranked them, and not yet adjusted.
transformed_columns <- function(table, columns) {
  values <- table$raw[, columns, drop = FALSE]
  for (j in which(table$ranked[columns])) values[, j] <- normal_scores(values[, j])
  values
}

# Two tables as the core takes them, optionally cut to some `usable` columns.
engine_data <- function(tables, usable = list(TRUE, TRUE)) {
  Map(\(table, some) list(values = table$values, columns = table$columns[some]), tables, usable)
}
