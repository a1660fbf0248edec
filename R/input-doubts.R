# Data that can be analysed, but probably not as the user means.

# Run on the tables of the analysed samples, and the `design` of their covariates.
check_design <- function(tables, design, transform) {
  covariates <- tables$covariates
  if (!is.null(covariates)) {
    mention_lone_groups(covariates$values)
    for (k in which(!names(covariates$values) %in% covariates$meant)) {
      doubt_slope(covariates$values[[k]], names(covariates$values)[k])
    }
  }
  if (is.null(tables$subjects)) {
    named <- Find(function(table) length(table$keys) > 0L, tables[c("x", "y")])
    groupings <- c(tables$blocks$values, Filter(is.character, covariates$values))
    if (!is.null(named)) doubt_independence(named$ids, groupings)
  }
  doubt_depth(tables$x$values, tables$y$values, design, transform)
}

# A slip of the pen makes a group of one, which fits its sample wholly.
mention_lone_groups <- function(covariates) {
  for (k in which(vapply(covariates, is.character, logical(1L)))) {
    groups <- covariates[[k]]
    lone <- setdiff(groups, groups[duplicated(groups)])
    if (length(lone) > 0L) {
      text <- paste0(
        "Covariate ", quoted(names(covariates)[k]), " has only one sample with ", listing(lone), "."
      )
      note(text)
      inform(text, " Such a sample adds nothing to the analysis; check the spelling.")
    }
  }
}

# Numbers that may be codes. With two values, a slope and groups are the same.
doubt_slope <- function(column, name) {
  count <- if (is_whole(column)) length(unique(column)) else 0L
  if (count > 2L && (count <= min(10L, length(column) / 3) || is_group_name(name))) {
    doubt(
      paste0(
        "Covariate ", quoted(name), " is fitted as one slope, but its ", count,
        " whole numbers may be codes for groups."
      ),
      "Wrap it in factor() if they are, or in I() if a slope is meant."
    )
  }
}

is_group_name <- function(name) {
  units <- paste0(
    "(subject|patient|participant|person|individual|donor|animal|mouse|family|litter|cage|",
    "batch|plate|site|cent(er|re)|cluster|group)"
  )
  pattern <- paste0("(^|[._ $])([efips]?id|", units, "([._ ]?(id|no|nr|num|number|code))?)$")
  grepl(pattern, tolower(as_text(name)))
}

# Unless one of the `groupings` is by name. A data frame turns a repeated s1 into s1.1.
doubt_independence <- function(ids, groupings) {
  stems <- sub("[.][0-9]+$", "", ids, perl = TRUE)
  copies <- paste0(stems, ".1") %in% ids & stems %in% ids
  ids[copies] <- stems[copies]
  repeated <- setdiff(ids[duplicated(ids)], "")
  by_name <- function(groups) identical(match(groups, groups), match(ids, ids))
  if (length(repeated) > 0L && !any(vapply(groupings, by_name, NA))) {
    doubt(
      paste0("Sample names repeat (", listing(repeated), "), but each row counts as independent."),
      "For several samples of a subject, use scca(subjects = ). Otherwise rename the rows."
    )
  }
}

# For an analysis that runs no search of its own.
warn_if_any_perfect <- function(input) invisible(greedy_steps(input, c(x = 1L, y = 1L)))

warn_if_perfect <- function(steps, input) {
  chosen <- chosen_columns(steps)
  values <- Map(function(table, usable) {
    table$values[, table$columns[usable], drop = FALSE]
  }, input[c("x", "y")], chosen)
  sizes <- abs(cross_correlations(values$x, values$y))
  if (max(sizes) < 1 - 1e-10) {
    return(invisible())
  }
  pair <- arrayInd(which.max(sizes), dim(sizes))
  warn(
    paste0(
      "Column ", quoted(usable_labels(input$x, chosen$x[pair[1L]])), " of `x` and column ",
      quoted(usable_labels(input$y, chosen$y[pair[2L]])), " of `y` have correlation 1 or -1."
    ),
    "If they are one variable or an ID, remove it from one block."
  )
}
