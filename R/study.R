# The one pipeline, from the user's objects to a study: its prepared `tables`, its
# `design`, its `rules`, the count of the samples that were `omitted`, the `notes` that
# its printout must repeat, and the `problems` that make any result unreliable.
#
# The rules are what differs between the functions:
#   published   whether the data are taken as the paper takes them: no factors, no
#               column left out but constant ones, and no copy if none is needed
#   missing     see keep_usable_samples()
#   turn        whether residuals become independent rows; see design-adjustment.R
#   transform, compare, counts, curves

scca_rules <- function(transform, compare, counts = NULL, curves = TRUE) {
  list(
    published = FALSE, missing = "fill", turn = FALSE,
    compare = check_choice(compare, "compare", c("all", "within", "between")),
    transform = check_choice(transform, "transform", c("rank", "none")),
    counts = check_counts(counts), curves = check_flag(curves, "curves")
  )
}

scca_settings <- function(resamples, fdr, confidence, relations) {
  c(
    list(
      resamples = check_count(resamples, "resamples"), fdr = check_probability(fdr, "fdr"),
      conf_level = check_probability(confidence, "conf.level")
    ),
    relations = if (!missing(relations)) check_count(relations, "relations", least = 0L)
  )
}

# The settings for each of `count` analyses that divide the error rates among them. The
# least p-value that resamples are sure to allow is two over their number.
divide_settings <- function(settings, count) {
  alpha <- (1 - settings$conf_level) / count
  resamples <- if (count > 1L) max(settings$resamples, ceiling(2 / alpha)) else settings$resamples
  list(resamples = resamples, fdr = settings$fdr / count, conf_level = 1 - alpha)
}

published_rules <- function(transform, na_action, turn = TRUE) {
  list(
    published = TRUE, transform = check_choice(transform, "transform", c("none", "rank")),
    missing = check_na_action(na_action), turn = turn, compare = "all", curves = FALSE
  )
}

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
      "This function does not fill in missing values. Fill them in beforehand, or use scca()."
    )
  }
  if (is_action("na.omit")) "omit" else "refuse"
}

# `annotations` is a named list of the user's covariates, blocks or subjects.
read_study <- function(x, y, annotations, data, assay, rules, engine) {
  prepare_study(read_matched(x, y, annotations, data, assay, rules), rules, engine)
}

read_matched <- function(x, y, annotations, data, assay, rules) {
  if (missing(x) || missing(y)) {
    abort(
      paste0(code(if (missing(x)) "x" else "y"), " is missing."),
      "Pass two tables, `x` and `y`, with the same samples in their rows."
    )
  }
  factors <- if (!rules$published) list(x = list(), y = list())
  tables <- read_tables(list(x = x, y = y), assay, factors)
  match_samples(tables, annotations, data, contents(x)$sheet)
}

# `matched` is as from match_samples(), and prepare() as prepare_table().
prepare_study <- function(matched, rules, engine, prepare = prepare_table) {
  given <- row_count(matched$tables)
  matched$tables <- lapply(matched$tables, rank_censored, rules$transform)
  if (!rules$published) matched <- drop_failed_samples(matched)
  usable <- keep_usable_samples(matched, rules$missing)
  check_enough_rows(row_count(usable$tables))
  hidden <- if (!rules$published && rules$compare == "all") hidden_subjects(usable$annotations)
  if (!is.null(hidden)) {
    inform(
      "Covariate ", quoted(hidden), " removes the mean of each of its many groups, so they are ",
      "taken as subjects, and changes within them are compared, as with `compare = \"within\"`."
    )
    usable$annotations <- with_subjects(usable$annotations, hidden)
    rules$compare <- "within"
  }
  fitted <- fit_design(keep_comparable_samples(usable, rules$compare), rules, engine, prepare)
  facts <- c(usable, fitted, list(rules = rules))
  c(raise_doubts(facts), list(
    tables = fitted$prepared, design = fitted$design, rules = rules, numbers = fitted$numbers,
    omitted = given - fitted$design$samples
  ))
}
