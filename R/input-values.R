# Missing, infinite and constant values.

column_states <- function(table, engine) {
  c("usable", "constant", "not finite")[core_inspect(table$values, engine) + 1L]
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
  # Bioconductor masks na.omit by an S4 generic of that name.
  given <- if (is.character(na_action)) na_action else attr(na_action, "generic")
  is_action <- function(name) {
    identical(sub("^.*::", "", as.vector(given)), name) ||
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
  incomplete <- Reduce(`|`, lapply(tables, function(table) !stats::complete.cases(table$values)))
  if (any(incomplete) && !omit) {
    reject_missing(Find(function(table) anyNA(table$values), tables), incomplete)
  }
  if (!any(incomplete)) {
    return(tables)
  }
  if (sum(!incomplete) < 3L) {
    abort(
      paste0(
        "A correlation needs at least 3 complete rows, and `na.omit` keeps ", sum(!incomplete),
        " of ", length(incomplete), "."
      ),
      "Use scca(), which fills gaps in `x` and `y`, or drop the columns with many of them."
    )
  }
  inform(
    "Dropped ", sum(incomplete), " of ", length(incomplete),
    " rows, which have missing values."
  )
  drop_incomplete_rows(keep_samples(tables, !incomplete), omit)
}

reject_missing <- function(table, incomplete) {
  missing <- is.na(table$values)
  abort(
    paste0(
      code(table$arg), " has ", counted(sum(missing), "missing value"),
      ", the first at ", first_place(table, missing), "."
    ),
    c(
      paste0(
        "`na.action = na.omit` would keep ", sum(!incomplete), " of ", length(incomplete), " rows."
      ),
      "scca() fills gaps in `x` and `y`, and keeps their samples."
    )
  )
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
