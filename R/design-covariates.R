# Covariates as the columns of a matrix, which has no intercept.

# The terms carry what predict() needs of a formula.
fit_terms <- function(table) {
  if (is.null(table)) {
    return(NULL)
  }
  infinite <- do.call(cbind, lapply(table$values, is.infinite))
  if (any(infinite)) reject_infinite(table, infinite)
  terms <- covariate_terms(table$values)
  check_memory(
    64 * nrow(table$values) * sum(pmax(1, lengths(lapply(terms, `[[`, "levels")))),
    "Adjusting for `covariates`", "Use fewer covariates or groups"
  )
  recipe <- table$recipe
  if (!is.null(recipe)) recipe$relative <- relative_calls(recipe, table$source, nrow(table$values))
  structure(terms, recipe = recipe, term = table$term)
}

# How each covariate becomes columns of a matrix: its levels, or else a centre
# and a scale that keep huge values from costing digits.
covariate_terms <- function(covariates) {
  lapply(covariates, function(column) {
    if (is.character(column)) {
      return(list(levels = unique(column)))
    }
    spread <- max(abs(column - column[1L]))
    varies <- spread > 8 * .Machine$double.eps * abs(column[1L])
    list(centre = column[1L], scale = if (varies) spread else Inf)
  })
}

covariate_matrix <- function(covariates, terms) {
  do.call(cbind, Map(function(column, term) {
    if (is.null(term$levels)) {
      (column - term$centre) / term$scale
    } else {
      outer(column, term$levels[-1L], `==`) + 0
    }
  }, unname(as.list(covariates)), unname(terms)))
}

# How each covariate, or each term of a formula, is fitted: "slope" or "3 groups".
describe_effects <- function(terms) {
  labels <- attr(terms, "term") %||% names(terms)
  starts <- if (is.null(attr(terms, "term"))) seq_along(terms) else which(!duplicated(labels))
  effects <- Map(function(term, columns) {
    if (!is.null(term$levels)) {
      counted(length(term$levels), "group")
    } else if (columns > 1L) {
      counted(columns, "slope")
    } else {
      "slope"
    }
  }, terms[starts], diff(c(starts, length(terms) + 1L)))
  if (length(terms) > 0L) stats::setNames(unlist(effects), labels[starts])
}

# The covariate behind each column of covariate_matrix().
slope_labels <- function(terms) {
  counts <- vapply(terms, \(term) if (is.null(term$levels)) 1L else length(term$levels) - 1L, 0L)
  rep(attr(terms, "term") %||% names(terms), counts)
}
