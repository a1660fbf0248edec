# Orderings and permutations: integer matrices with a row order in each column.

# Row orders are held in R, and twice in the core.
order_bytes <- function(count, n) 16 * as.double(n) * count

# How many orders `count` asks for, or holds if it is a matrix.
count_orders <- function(count, arg, design) {
  if (is.matrix(count)) {
    return(as.double(ncol(count)))
  }
  n <- design$samples
  if (!is_number(count) || count != round(count) || count < 1) {
    reject(
      arg, "a count from 1 up, or a matrix with a row order in each column", count,
      paste0("For the rows as they stand, pass cbind(seq_len(", n, ")).")
    )
  }
  check_memory(order_bytes(count, n), paste0("`", arg, " = ", big(count), "`"), "Ask for fewer")
  as.double(check_count(count, arg))
}

check_order_matrix <- function(orders, arg, n) {
  if (!is.numeric(orders) || nrow(orders) != n || ncol(orders) == 0L) {
    abort(
      paste0(
        code(arg), " is a ", mode(orders), " matrix of ", shape(dim(orders)),
        ", and there are ", n, " complete samples."
      ),
      paste0("Give it ", n, " rows, with an order of 1 to ", n, " in each column.")
    )
  }
  valid <- apply(orders, 2L, function(order) !anyNA(match(seq_len(n), order)))
  if (!all(valid)) {
    abort(
      paste0("Column ", which.min(valid), " of ", code(arg), " is not an order of the rows."),
      paste0("Each column must hold each of 1 to ", n, " once, as sample(", n, ") does.")
    )
  }
  matrix(as.integer(orders), n)
}

# Rows that the covariates set aside drop out of the user's orderings.
make_orderings <- function(orderings, design) {
  n <- design$n
  if (!is.matrix(orderings)) {
    return(vapply(seq_len(orderings), function(k) sample.int(n), integer(n)))
  }
  kept <- match(check_order_matrix(orderings, "orderings", design$samples), design$kept)
  matrix(kept[!is.na(kept)], n)
}

make_permutations <- function(permutations, design) {
  blocks <- design$blocks[design$kept]
  if (!anyDuplicated(blocks)) {
    abort(
      "Each sample is alone in its block, so no rows can be exchanged.",
      "Give `blocks` one value for each group of exchangeable samples."
    )
  }
  warn_if_few_resamples(
    prod(factorial(pmin(tabulate(blocks), 10))),
    if (all(blocks == blocks[1L])) "The rows" else "The `blocks`",
    "Use more samples, or larger blocks."
  )
  if (is.matrix(permutations)) {
    return(given_permutations(permutations, design))
  }
  n <- design$n
  back <- order(order(blocks))
  one_block <- all(blocks == blocks[1L])
  vapply(seq_len(permutations), function(k) {
    if (one_block) sample.int(n) else order(blocks, sample.int(n))[back]
  }, integer(n))
}

given_permutations <- function(permutations, design) {
  orders <- check_order_matrix(permutations, "permutations", design$samples)
  crossing <- design$blocks[orders] != design$blocks
  if (any(crossing)) {
    abort(
      paste0(
        "Column ", arrayInd(which.max(crossing), dim(orders))[2L],
        " of `permutations` moves a row out of its block."
      ),
      "Permute within `blocks`, or pass a count to have that done."
    )
  }
  # A row sent to one that the covariates set aside goes on to where that one
  # is sent. Uniform permutations so stay uniform, and within their blocks.
  targets <- orders[design$kept, , drop = FALSE]
  while (any(stranded <- !targets %in% design$kept)) {
    targets[stranded] <- orders[cbind(targets[stranded], col(targets)[stranded])]
  }
  matrix(match(targets, design$kept), design$n)
}
