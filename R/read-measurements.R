# Any accepted form of a table of measurements, as a table (see read-table.R).

# Factors are refused, unless `factors` is a list: of those known from a fit. `fitted` names the
# assay that such a fit took.
read_table <- function(object, arg, assay = NULL, factors = NULL, fitted = NULL) {
  held <- unwrap_assay(object, arg, assay, fitted)
  object <- read_minus(decode(held$values))
  vouched <- inherits(object, "AsIs")
  if (vouched) oldClass(object) <- setdiff(oldClass(object), "AsIs")
  check_not_survival(object, arg)
  table <- if (is.data.frame(object)) {
    frame_as_table(object, arg, factors)
  } else if (is.factor(object) && !is.null(factors)) {
    frame <- stats::setNames(list2DF(list(object)), arg)
    add_key(frame_as_table(frame, arg, factors), names(object))
  } else {
    matrix_as_table(object, arg)
  }
  c(table, list(role = "measurements", assay = held$path, sheets = held$sheets, vouched = vouched))
}

check_not_survival <- function(object, arg) {
  columns <- if (is.data.frame(object)) object else list(object)
  if (any(vapply(columns, inherits, NA, "Surv"))) {
    abort(
      paste(code(arg), "holds survival times, which are no measurements, since some are censored."),
      "Analyse two tables of measurements with scca(), and pass the times to scca_outcomes()."
    )
  }
}

frame_as_table <- function(frame, arg, factors = NULL) {
  frame <- checked_frame(frame, arg)
  factor_names <- vapply(factors, `[[`, "", "variable")
  table <- read_censored(split_frame(frame, arg, factor_names), factor_names)
  if (!is.null(factors)) table <- expand_factors(table, factors)
  columns <- table$columns
  wrong <- !vapply(columns, holds_numbers, logical(1L))
  if (any(wrong)) reject_columns(columns[wrong], arg, frame, all(wrong))
  # Classes such as integer64 store other bits than their numbers.
  classed <- vapply(columns, is.object, logical(1L))
  columns[classed] <- lapply(columns[classed], as.double)
  values <- as.double(unlist(columns, use.names = FALSE))
  dim(values) <- c(nrow(frame), length(columns))
  table$values <- values
  table$columns <- NULL
  table
}

matrix_as_table <- function(object, arg) {
  censored <- limit_marks(object)
  if (!is.null(censored)) object <- with_shape_of(as_numbers(as_text(object)), object)
  check_numeric(object, arg)
  if (length(dim(object)) < 2L) {
    object <- matrix(object, dimnames = list(names(object), NULL))
  }
  if (is.object(object) || !is.double(object)) {
    object <- array(as.double(object), dim(object), unname(dimnames(object)))
  }
  table <- new_table(arg, object)
  table$censored <- censored
  add_key(table, rownames(object))
}

check_numeric <- function(object, arg) {
  if (is_text(object)) {
    if (is.matrix(object)) check_text_rows(as.data.frame(object), arg)
    cause <- paste0(code(arg), " holds text or categories, not numbers.")
    abort(cause, text_object_hint(object), no_numbers)
  }
  if (!holds_numbers(object)) {
    reject(arg, "a numeric matrix, data frame or vector", object)
  }
}
