# Numbers that stand for a missing value, such as -9999 or 1e20.

# A value is a code if it is so many times as far from the median as all values that are
# nearer. One that is spelt as codes are, mostly with nines, need not be as far.
code_distance <- c(any = 1000, nines = 3)

# The distinct values of a `column` that look like codes. They are fewer than half of it.
find_codes <- function(column) {
  column <- column[is.finite(column)]
  centre <- stats::median(column)
  values <- unique(column)
  values <- values[order(abs(values - centre))]
  distance <- abs(values - centre)
  nearer <- c(0, utils::head(distance, -1L))
  apart <- which(nearer > 0 & distance > code_distance[["nines"]] * nearer)
  nines <- grepl("^(9+[.]?9*[789]|8{4,}|7{4,})$", as.character(abs(values[apart])))
  far <- nines | distance[apart] > code_distance[["any"]] * nearer[apart]
  usual <- nearer[apart] >= stats::median(abs(column - centre))
  values[seq_along(values) >= min(apart[far & usual], Inf)]
}

describe_codes <- function(codes) listing(codes, quote = function(some) vapply(some, format, ""))

# The slope of such a covariate fits its codes, and leaves its effect on all other samples.
doubt_covariate_codes <- function(annotations) {
  table <- annotations$covariates
  numbers <- Filter(is.numeric, unvouched(table))
  doubts_of(numbers, function(column, name) {
    codes <- find_codes(column)
    coded <- column %in% codes
    # Beside one or two other values, a far one may be a dose or a group.
    spelt <- any(abs(codes) >= 1e9 | grepl("^-?999", codes))
    if (any(coded) && (spelt || length(unique(column[!coded])) > few_levels)) {
      doubt(
        paste0(
          "Covariate ", quoted(name), " is ", describe_codes(codes), " in ",
          counted(sum(coded), "sample"), " (", name_samples(table, coded), "), far from its other ",
          "values. That looks like a code for a missing value, and it spoils the adjustment."
        ),
        c(
          "Set those values to NA, or leave their samples out.",
          "If they are real, pass the covariate's logarithm or ranks, or wrap it in I()."
        ),
        problem = "codes"
      )
    }
  }, names(numbers))
}

# So many of the columns that hold a table's least or largest value show whether it is a code.
code_columns <- 10L

# The `codes` of a table, and which of its rows are `coded`.
coded_rows <- function(values) {
  ends <- c(min(values, Inf, na.rm = TRUE), max(values, -Inf, na.rm = TRUE))
  codes <- Filter(function(end) {
    holding <- (which(values == end) - 1L) %/% nrow(values) + 1L
    holding <- unique(holding[duplicated(holding)])
    holding <- holding[evenly(length(holding), code_columns)]
    isTRUE(mean(vapply(holding, function(j) end %in% find_codes(values[, j]), NA)) > 0.5)
  }, ends[is.finite(ends) & abs(ends) >= 9 & ends == round(ends, 1L)])
  coded <- logical(nrow(values))
  for (code in codes) coded <- coded | rowSums(values == code, TRUE) > 0L
  list(codes = codes, coded = coded)
}

# The `codes` of two tables' `values` and the samples that are `coded` in either, if more of
# those are coded in both than chance allows.
shared_codes <- function(values) {
  # Reading a wide table takes a while, and is needless if the other has no code.
  if (!any(coded_rows(values[[which.min(lengths(values))]])$coded)) {
    return(NULL)
  }
  found <- lapply(values, coded_rows)
  x <- found[[1L]]$coded
  y <- found[[2L]]$coded
  if (stats::phyper(sum(x & y) - 1L, sum(x), sum(!x), sum(y), lower.tail = FALSE) <= depth_alpha) {
    list(codes = lapply(found, `[[`, "codes"), coded = x | y)
  }
}

doubt_shared_codes <- function(analysed) {
  found <- shared_codes(lapply(analysed, `[[`, "values"))
  if (!is.null(found)) {
    args <- table_args(analysed)
    doubt(
      paste0(
        listing(args, quote = code), " hold ", describe_codes(unique(unlist(found$codes))),
        " in the same ", counted(sum(found$coded), "sample"), " (",
        name_samples(analysed[[1L]], found$coded), "). That looks like a code for a missing ",
        "value, and it correlates the columns that have it."
      ),
      sprintf(
        "Set those values to NA in both tables, as in `%1$s[%1$s == %2$s] <- NA`.",
        as_symbols(args[1L]), deparse(found$codes[[1L]][1L])
      )
    )
  }
}
