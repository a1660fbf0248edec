# Covariates, blocks and subjects: tables whose `values` are a data frame.

as_annotation <- function(value, arg) {
  value <- unwrap(value, arg)
  if (length(dim(value)) == 2L) {
    ids <- if (is.matrix(value)) rownames(value)
    parts <- if (is.data.frame(value)) {
      check_layout(value, arg)
      split_frame(value, arg)
    } else {
      columns <- lapply(seq_len(ncol(value)), function(j) value[, j])
      list(columns = stats::setNames(columns, colnames(value)), ids = clean_ids(ids))
    }
  } else if (is.atomic(value) && length(dim(value)) < 2L) {
    parts <- list(columns = list(c(unname(value))), ids = clean_ids(names(value)))
  } else {
    reject(arg, "a formula, or a vector, matrix or data frame with a row for each sample", value)
  }
  table <- list(
    arg = arg, ids = parts$ids, names = names(parts$columns),
    positions = seq_along(parts$columns)
  )
  columns <- Map(check_annotation, parts$columns, column_labels(table), arg)
  table$values <- list2DF(stats::setNames(columns, column_labels(table)), NROW(value))
  table
}

# Text is welcome here, so a file that was split wrongly could pass for groups.
check_layout <- function(frame, arg) {
  unsplit <- ncol(frame) == 1L && !is.factor(frame[[1L]])
  hint <- if (unsplit) separator_hint(Filter(is.character, frame), frame)
  if (!is.null(hint)) abort(paste(code(arg), "was read as a single column."), hint)
}

check_annotation <- function(column, name, arg) {
  where <- paste("Column", quoted(name), "of", code(arg))
  if (holds_numbers(column) || (arg != "covariates" && is.atomic(column) && !is_text(column))) {
    return(as.double(column))
  }
  if (!is_text(column)) {
    abort(
      paste0(where, " holds ", class(column)[1L], " values."),
      "Convert it with as.numeric() for a trend, or factor() for groups."
    )
  }
  as_groups(column, where, arg)
}

# A factor vouches for its levels; plain text is checked.
as_groups <- function(column, where, arg) {
  hint <- if (is.character(column) && arg == "covariates") text_hint(column, TRUE)
  if (!is.null(hint)) {
    abort(
      paste(where, "is text that looks like numbers."),
      c(hint, "If it names groups, convert it with factor().")
    )
  }
  text <- as_text(column)
  text[!nzchar(text)] <- NA
  if (is.character(column)) warn_if_alike(unique(text[!is.na(text)]), where)
  text
}

warn_if_alike <- function(groups, where) {
  keys <- gsub("[\\h_]|\\.$", "", tolower(groups), perl = TRUE)
  alike <- groups[keys == keys[anyDuplicated(keys)]]
  if (length(alike) > 0L) {
    warn(
      paste0(where, " has groups that look alike, and count as different: ", listing(alike), "."),
      "Spell each group in one way, or convert the column with factor() if they do differ."
    )
  }
}

# A slip of the pen makes a group of one, which fits its sample wholly.
mention_lone_groups <- function(covariates) {
  for (k in which(vapply(covariates, is.character, logical(1L)))) {
    groups <- covariates[[k]]
    lone <- setdiff(groups, groups[duplicated(groups)])
    if (length(lone) > 0L) {
      inform(
        "Covariate ", quoted(names(covariates)[k]), " has only one sample with ", listing(lone),
        ". Such a sample adds nothing to the analysis; check the spelling."
      )
    }
  }
}

# The `terms` and the `design`. The terms carry what predict() needs of a formula.
read_covariates <- function(table) {
  infinite <- do.call(cbind, lapply(table$values, is.infinite))
  if (any(infinite)) reject_infinite(table, infinite)
  terms <- covariate_terms(table$values)
  check_memory(
    64 * nrow(table$values) * sum(pmax(1, lengths(lapply(terms, `[[`, "levels")))),
    "Adjusting for `covariates`", "Use fewer covariates or groups"
  )
  list(
    terms = structure(terms, recipe = table$recipe, term = table$term),
    design = design_matrix(table$values, terms)
  )
}

# How each covariate becomes columns of a design: its levels, or else a centre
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

design_matrix <- function(covariates, terms) {
  do.call(cbind, Map(function(column, term) {
    if (is.null(term$levels)) {
      (column - term$centre) / term$scale
    } else {
      outer(column, term$levels[-1L], `==`) + 0
    }
  }, unname(as.list(covariates)), unname(terms)))
}

# One number for each combination of the columns of `groups`.
group_numbers <- function(groups) {
  number <- function(values) match(values, unique(values))
  number(do.call(paste, unname(lapply(groups, number))))
}
