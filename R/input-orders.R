# Orderings and permutations: integer matrices with a row order in each column.

# How many orders `count` asks for, or holds if it is a matrix.
count_orders <- function(count, arg, input) {
  if (is.matrix(count)) {
    return(as.double(ncol(count)))
  }
  n <- input$samples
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
make_orderings <- function(orderings, input) {
  n <- input$n
  if (!is.matrix(orderings)) {
    return(vapply(seq_len(orderings), function(k) sample.int(n), integer(n)))
  }
  kept <- match(check_order_matrix(orderings, "orderings", input$samples), input$rows)
  matrix(kept[!is.na(kept)], n)
}

make_permutations <- function(permutations, input) {
  groups <- input$groups[input$rows]
  if (!anyDuplicated(groups)) {
    abort(
      "Each sample is alone in its block, so no rows can be exchanged.",
      "Give `blocks` one value for each group of exchangeable samples."
    )
  }
  warn_if_few_resamples(
    prod(factorial(pmin(tabulate(groups), 10))),
    if (all(groups == groups[1L])) "The rows" else "The `blocks`",
    "Use more samples, or larger blocks."
  )
  if (is.matrix(permutations)) {
    return(given_permutations(permutations, input))
  }
  n <- input$n
  back <- order(order(groups))
  one_block <- all(groups == groups[1L])
  vapply(seq_len(permutations), function(k) {
    if (one_block) sample.int(n) else order(groups, sample.int(n))[back]
  }, integer(n))
}

# With fewer distinct resamples than this, no p-value can reach 0.01.
enough_resamples <- 100

# `count` includes the data as observed. `what` is a plural, such as "The `blocks`".
warn_if_few_resamples <- function(count, what, remedy) {
  if (count < enough_resamples) {
    warn(
      paste0(
        what, " allow only ", counted(count, "distinct resample"),
        ", so even the strongest relation gets a p-value of about ", signif(1 / count, 2L),
        " or more."
      ),
      remedy
    )
  }
}

given_permutations <- function(permutations, input) {
  orders <- check_order_matrix(permutations, "permutations", input$samples)
  crossing <- input$groups[orders] != input$groups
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
  targets <- orders[input$rows, , drop = FALSE]
  while (any(stranded <- !targets %in% input$rows)) {
    targets[stranded] <- orders[cbind(targets[stranded], col(targets)[stranded])]
  }
  matrix(match(targets, input$rows), input$n)
}
