# Missing, infinite and constant values.

column_states <- function(table, engine) {
  c("usable", "constant", "not finite")[core_inspect(table$values, engine) + 1L]
}

drop_empty_columns <- function(table) {
  values <- table$values
  if (nrow(values) == 0L || ncol(values) == 0L) {
    abort(
      paste0(code(table$arg), " has no data: it is ", shape(dim(values)), "."),
      "Pass a table with samples in rows and variables in columns."
    )
  }
  suspects <- which(is.na(values[1L, , drop = FALSE]))
  empty <- Filter(function(column) all(is.na(values[, column])), suspects)
  if (length(empty) == 0L) {
    return(table)
  }
  if (length(empty) == ncol(values)) {
    abort(
      paste0("All values of ", code(table$arg), " are missing."),
      "Check how it was read."
    )
  }
  inform(
    "Dropped ", counted(length(empty), "empty column"), " of ", code(table$arg),
    ": ", listing(column_labels(table, empty)), "."
  )
  table$dropped <- rbind(table$dropped, data.frame(
    variable = column_labels(table, empty), position = table$positions[empty]
  ))
  table$values <- values[, -empty, drop = FALSE]
  table$positions <- table$positions[-empty]
  table["names"] <- list(table$names[-empty])
  table
}

# Where the first TRUE of a logical matrix is, in the user's terms.
first_place <- function(table, found) {
  place <- arrayInd(which.max(found), dim(found))
  id <- table$ids[place[1L]]
  paste0(
    if (isTRUE(nzchar(id))) paste("sample", quoted(id)) else paste("row", place[1L]),
    ", column ", quoted(column_labels(table, place[2L]))
  )
}

# TRUE for na.omit, FALSE for na.fail.
check_na_action <- function(na_action) {
  is_action <- function(name) {
    identical(na_action, name) ||
      identical(na_action, getExportedValue("stats", name))
  }
  if (!is_action("na.omit") && !is_action("na.fail")) {
    abort(
      "`na.action` must be na.fail or na.omit.",
      "Missing values are never imputed or passed on; fill them in beforehand."
    )
  }
  is_action("na.omit")
}

drop_incomplete_rows <- function(tables, omit) {
  incomplete <- FALSE
  for (table in Filter(function(table) anyNA(table$values), tables)) {
    missing <- is.na(table$values)
    if (!omit) {
      abort(
        paste0(
          code(table$arg), " has ", counted(sum(missing), "missing value"),
          ", the first at ", first_place(table, missing), "."
        ),
        "Set `na.action = na.omit` to drop incomplete samples, or fill them in."
      )
    }
    incomplete <- incomplete | rowSums(missing) > 0
  }
  if (!any(incomplete)) {
    return(tables)
  }
  inform(
    "Dropped ", sum(incomplete), " of ", length(incomplete),
    " rows, which have missing values."
  )
  drop_incomplete_rows(keep_samples(tables, !incomplete), omit)
}

check_not_infinite <- function(table, states) {
  suspects <- table$values[, states == "not finite", drop = FALSE]
  if (any(is.infinite(suspects))) reject_infinite(table, is.infinite(table$values))
}

reject_infinite <- function(table, infinite) {
  abort(
    paste0(
      code(table$arg), " has ", counted(sum(infinite), "infinite value"),
      ", the first at ", first_place(table, infinite), "."
    ),
    "If they come from log(0), use log1p() or add a small offset."
  )
}
