# Columns of numbers that are IDs under any name, since another table has the
# same numbers: as a column, or as its sample names.

# IDs stand near the edges of a wide table, and few rows show that a column repeats.
edge_columns <- 20L
sampled_rows <- 200L

# A slip in an ID must not make a variable of the column, so this share of
# distinct values is enough.
least_distinct <- 0.9

# Measurements may be taken for IDs by chance in about this share of studies.
chance_of_false_id <- 1e-4

take_common_ids <- function(tables) {
  candidates <- lapply(tables, id_candidates)
  fewest <- min(vapply(tables, function(table) nrow(table$values), 0L))
  measured <- names(Filter(is_measured, tables))
  for (name in names(tables)[lengths(candidates) > 0L]) {
    others <- setdiff(if (name %in% measured) names(tables) else measured, name)
    partners <- unlist(candidates[others], FALSE)
    # One look at all the other numbers rules out most columns.
    pool <- unlist(use.names = FALSE, c(
      lapply(partners, `[[`, "numbers"),
      lapply(tables[others], function(other) lapply(other$keys, key_numbers))
    ))
    numbers <- lapply(candidates[[name]], `[[`, "numbers")
    found <- colSums(matrix(unlist(numbers) %in% pool, ncol = length(numbers)))
    common <- Filter(function(column) {
      any(vapply(others, function(other) {
        is_common_id(column, tables[[name]], tables[[other]], candidates[[other]])
      }, NA))
    }, candidates[[name]][found > fewest / 2])
    tables[[name]] <- take_columns_as_keys(tables[[name]], common, partners)
  }
  tables
}

# The columns of whole numbers that hardly repeat. Of a wide table of counts, only
# those near its edges are tried.
id_candidates <- function(table) {
  values <- table$columns %||% table$values
  if (is.matrix(values)) {
    top <- values[seq_len(min(3L, nrow(values))), , drop = FALSE]
    whole <- which(colSums(top != round(top), na.rm = TRUE) == 0)
  } else {
    whole <- which(vapply(values, function(column) is.null(dim(column)) && is_whole(column), NA))
  }
  if (length(whole) == 0L || length(table$positions) < 2L) {
    return(list())
  }
  edges <- union(utils::head(whole, edge_columns), utils::tail(whole, edge_columns))
  found <- lapply(edges, function(j) {
    numbers <- if (is.matrix(values)) values[, j] else values[[j]]
    if (hardly_repeats(utils::head(numbers, sampled_rows)) && is_whole(numbers)) {
      list(index = j, name = column_labels(table, j), numbers = as.double(numbers))
    }
  })
  found <- found[lengths(found) > 0L]
  # In a table of ranks every column has the same numbers, in an order of its own.
  distinct <- !duplicated(lapply(found, `[[`, "numbers"))
  sums <- vapply(found, function(column) sum(column$numbers, na.rm = TRUE), 0)
  copies <- vapply(sums, function(sum) sum(sums[distinct] == sum), 0L)
  found[copies < min(3L, length(table$positions))]
}

hardly_repeats <- function(numbers) {
  numbers <- numbers[!is.na(numbers)]
  length(numbers) > 2L && length(unique(numbers)) >= least_distinct * length(numbers)
}

is_common_id <- function(column, table, other, other_columns) {
  tries <- length(table$positions) * max(1L, length(other$positions))
  agrees <- function(numbers, name) agrees_as_id(column, table, numbers, name, tries)
  in_keys <- vapply(other$keys, function(key) {
    # Row numbers in their own order say nothing about a column in the same order.
    trivial <- is.null(key$column) && is_automatic(key) && !is.unsorted(column$numbers, TRUE)
    !trivial && agrees(key_numbers(key), key$column)
  }, NA)
  any(in_keys, vapply(other_columns, function(partner) {
    agrees(partner$numbers, partner$name) && !is_copied_variable(column, table, partner, other)
  }, NA))
}

agrees_as_id <- function(column, table, numbers, name, tries) {
  beyond_chance(column$numbers, numbers, tries) &&
    (!is_numbering(column$numbers) || stands_as_id(column, table, name))
}

key_numbers <- function(key) suppressWarnings(as.numeric(sub("^X", "", key$ids)))

is_numbering <- function(numbers) like_row_numbers(sprintf("%.0f", numbers[!is.na(numbers)]))

# 1 to n may as well be ranks, days or an order of runs, so it takes more to be IDs.
stands_as_id <- function(column, table, partner_name) {
  identical(column$name, partner_name) || is_id_name(column$name) ||
    (table$positions[column$index] == 1L && (is_measured(table) || is_sheet(table)))
}

# A covariate may also be a column of measurements. It is an ID only if needed as one.
is_copied_variable <- function(column, table, partner, other) {
  pair <- list(table, other)
  named <- vapply(pair, has_true_names, NA)
  !all(vapply(pair, is_measured, NA)) && (all(named) ||
    (identical(column$numbers, partner$numbers) && !any(vapply(pair, is_sheet, NA))))
}

# Whether most of the numbers are common, and counts that were drawn from so
# narrow a range would hardly be as distinct and as alike in any of the `tries`.
beyond_chance <- function(a, b, tries) {
  common <- sum(unique(a[!is.na(a)]) %in% b)
  if (common <= min(length(a), length(b)) / 2) {
    return(FALSE)
  }
  sizes <- c(length(unique(a[!is.na(a)])), length(unique(b[!is.na(b)])))
  range <- max(sum(sizes) - common, ceiling(2 * stats::IQR(c(a, b), na.rm = TRUE)))
  distinct <- sum(lchoose(range, sizes) + lfactorial(sizes) - sizes * log(range))
  alike <- stats::phyper(common - 1, sizes[1L], range - sizes[1L], sizes[2L], FALSE, log.p = TRUE)
  distinct + alike + log(tries) < log(chance_of_false_id)
}

take_columns_as_keys <- function(table, columns, partners) {
  names <- vapply(partners, `[[`, "", "name")
  for (column in columns) {
    vouched <- !is_blank_name(column$name) && (is_id_name(column$name) || column$name %in% names)
    table <- add_column_key(table, column$numbers, column$name, vouched)
  }
  if (length(columns) == 0L || is_sheet(table)) {
    return(table)
  }
  drop_columns(table, vapply(columns, `[[`, 0L, "index"))
}

# Text that repeats in the sheet is no key of its own accord. But if it names the
# samples of `measured`, the rows must not be paired by position in spite of it.
add_repeating_keys <- function(sheet, measured) {
  ids <- unlist(lapply(measured, function(table) if (has_true_names(table)) table$ids))
  for (name in setdiff(names(Filter(is_text, sheet$columns)), key_columns(sheet))) {
    column <- sheet$columns[[name]]
    if (sum(ids %in% column) > length(ids) / 2) sheet <- add_column_key(sheet, column, name)
  }
  sheet
}
