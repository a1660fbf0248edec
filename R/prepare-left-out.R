# The columns that cannot be analysed, and why.

# A column needs the support of this many subjects. Without ranks, one outlier can
# bring a column that varies everywhere down to 4.
least_support <- c(rank = 5, none = 3)

# A normal column has the support of about a third of all subjects, so small
# studies ask for half of that.
least_support_share <- 1 / 6

# Missing values may cost a column this share of the degrees of freedom of each value.
most_freedom_lost <- 0.2

explained_reasons <- c(
  all = "explained by covariates", within = "explained by subjects or covariates",
  between = "no difference between subjects"
)

# `found` and `rows` are the reports of prepare_columns(), on the samples and on the
# analysed rows.
add_thin_columns <- function(reasons, raw, found, rows, design, rules) {
  least <- min(least_support[[rules$transform]], least_support_share * max(design$units))
  thin <- is.na(reasons) & pmin(rows$support, found$support) < least
  reasons[thin] <- paste0("rests on few ", unit_noun(design), "s")
  df <- freedom(design$adjustment)
  enough <- (1 - most_freedom_lost) * df[["after"]] / df[["before"]]
  reasons[found$gaps > 0 & found$freedom < enough] <- "too many gaps"
  constant <- which(reasons == "constant")
  varies <- prepare_columns(raw[, constant, drop = FALSE], NULL)$state == column_states[["usable"]]
  replace(reasons, constant[varies], explained_reasons[[design$compare]])
}

list_left_out <- function(table, reasons, design) {
  columns <- which(!is.na(reasons))
  found <- list(
    variable = c(column_labels(table, columns), table$dropped$variable),
    position = c(table$positions[columns], table$dropped$position),
    reason = c(as.character(reasons[columns]), rep("empty", NROW(table$dropped)))
  )
  if (!anyNA(reasons)) {
    abort(
      paste0(
        "No column of ", code(table$arg), " can be analysed: ", tally_reasons(found$reason), "."
      ),
      paste0(
        "Pass variables that vary in five samples or more",
        if (!is.null(design$terms)) ", beyond what `covariates` explain",
        ". Rare ones can be summed into groups.",
        if (!is.null(design$subjects)) {
          " If a few subjects have most of the samples, `compare = \"between\"` weighs all alike."
        }
      )
    )
  }
  lapply(found, `[`, order(found$position))
}
