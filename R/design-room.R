# Designs that leave too little to analyse.

check_enough_rows <- function(samples, covariates = 0L) {
  if (samples - covariates < fewest_rows) {
    abort(
      paste0(
        "A correlation needs at least ", fewest_rows, " complete rows, and `x` and `y` have ",
        samples - covariates, if (covariates > 0L) " after adjusting for `covariates`", "."
      ),
      if (covariates > 0L) {
        "Use fewer covariates. A text column uses up one sample for each of its values."
      } else {
        "Add samples, drop columns with many missing values, or use t() if samples are in columns."
      }
    )
  }
}

# With fewer subjects the estimate cannot fit on two and score two.
fewest_subjects <- 4L

check_room <- function(design) {
  noun <- unit_noun(design)
  if (max(design$units) < fewest_subjects) {
    abort(
      paste0(
        "scca() needs at least ", fewest_subjects, " independent ", noun, "s, and there ",
        if (max(design$units) == 1L) "is 1." else paste0("are ", max(design$units), ".")
      ),
      if (length(design$unit_name) > 1L) {
        paste0(
          "Samples belong together if ", paste(design$unit_name, collapse = " or "), " ties them. ",
          "If one is numbered afresh within the other, write `subjects = ~ ",
          paste(design$unit_name, collapse = " / "), "`. ",
          "If one is a batch, pass it as `covariates`."
        )
      } else if (noun == "subject") {
        "If they are batches or sites, with independent samples, pass them as `covariates`."
      } else {
        "Add samples, or use t() if they are in columns."
      }
    )
  }
  df <- freedom(design$row_adjustment)
  if (df[["after"]] < 2L) {
    among <- c(all = "samples", within = "changes within subjects", between = "subjects' means")
    abort(
      paste0(
        "`covariates` take ", -diff(df), " of the ", df[["before"]],
        " degrees of freedom of the ", among[[design$compare]], ", which leaves nothing to compare."
      ),
      c(
        "Use fewer covariates. A text column uses up one for each of its values.",
        if (noun == "subject") "For changes within subjects, set `compare = \"within\"` instead."
      )
    )
  }
  check_memory(
    150 * sum(tabulate(design$units)^2), "Keeping each subject's samples together",
    "Pass large groups as `covariates` and not as `subjects`"
  )
}

# With fewer distinct resamples than this, no p-value can reach 0.01.
enough_resamples <- 100

# `count` includes the data as observed. `what` is a plural, such as "The `blocks`".
warn_if_few_resamples <- function(count, what, remedy) {
  if (count < enough_resamples) {
    warn(
      paste0(
        what, " allow only ", counted(count, "distinct resample"),
        ", so even the strongest relation gets a p-value of about ", signif(1 / count, 2L),
        " or more."
      ),
      remedy
    )
  }
}
