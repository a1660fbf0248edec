# Values that may not be what they were read as.

# scca() has left such samples out. The published functions take the tables as given.
doubt_failed_samples <- function(tables, rules) {
  doubts_of(if (rules$published) tables, function(table) {
    failed <- failed_samples(table)
    if (any(failed)) {
      doubt(
        describe_failed(table, failed),
        paste(
          "Samples that failed in both tables can pass for a relation.",
          "Remove their rows from both, or use scca(), which leaves them out.",
          keeping_remedy(table)
        )
      )
    }
  })
}

# Groups are many and small if there are more than this, with fewer samples on average.
small_group <- 5L

# Whole numbers and dates may be the codes of people or batches, so they stay groups.
doubt_text_groups <- function(annotations) {
  text <- Filter(is_numbers_or_dates, Filter(is.character, unvouched(annotations$covariates)))
  doubts_of(text, function(column, name) {
    count <- length(unique(column))
    dates <- all(is_date(column))
    if (count > small_group && length(column) < small_group * count) {
      doubt(
        paste0(
          "Covariate ", quoted(name), " holds ", if (dates) "dates" else "numbers",
          " as text, such as ", quoted(column[1L]), ", so it is fitted as ", count,
          " small groups, and not as a trend."
        ),
        c(
          if (dates) {
            paste(
              "For a trend, convert it with as.numeric(as.Date()).",
              "Unless the year comes first, as.Date() needs the `format` too."
            )
          } else {
            "For a trend, convert it with as.numeric()."
          },
          "If the values name people or batches, convert it with factor()."
        )
      )
    }
  }, names(text))
}
