# Any accepted form of a table of measurements, as a table (see read-table.R).

# Factors are refused, unless `factors` is a list: of those known from a fit.
read_table <- function(object, arg, assay = NULL, factors = NULL) {
  held <- unwrap_assay(object, arg, assay)
  object <- decode(held$values)
  table <- if (is.data.frame(object)) {
    frame_as_table(object, arg, factors)
  } else if (is.factor(object) && !is.null(factors)) {
    frame <- stats::setNames(list2DF(list(object)), arg)
    add_key(frame_as_table(frame, arg, factors), names(object))
  } else {
    matrix_as_table(object, arg)
  }
  c(table, role = "measurements", assay = held$assay)
}

frame_as_table <- function(frame, arg, factors = NULL) {
  frame <- checked_frame(frame, arg)
  factor_names <- vapply(factors, `[[`, "", "variable")
  table <- read_censored(split_frame(frame, arg, factor_names), factor_names)
  if (!is.null(factors)) table <- expand_factors(table, factors)
  columns <- table$columns
  wrong <- !vapply(columns, holds_numbers, logical(1L))
  if (any(wrong)) reject_columns(columns[wrong], arg, frame)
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
  if (!is.null(censored)) {
    shape <- attributes(object)[intersect(names(attributes(object)), c("dim", "dimnames", "names"))]
    object <- `attributes<-`(as_numbers(as_text(object)), shape)
  }
  check_numeric(object, arg)
  if (length(dim(object)) < 2L) {
    object <- matrix(object, dimnames = list(names(object), NULL))
  }
  if (is.object(object) || !is.double(object)) {
    object <- array(as.double(object), dim(object), unname(dimnames(object)))
  }
  table <- list(
    arg = arg, values = object, names = colnames(object), positions = seq_len(ncol(object)),
    width = ncol(object)
  )
  table$censored <- censored
  add_key(table, rownames(object))
}

check_numeric <- function(object, arg) {
  if (is_text(object)) {
    if (is.matrix(object)) check_text_rows(as.data.frame(object), arg)
    abort(paste0(code(arg), " holds text or categories, not numbers."), text_object_hint(object))
  }
  if (!holds_numbers(object)) {
    reject(arg, "a numeric matrix, data frame or vector", object)
  }
}
