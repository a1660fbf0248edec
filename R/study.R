# The one pipeline, from the user's objects to a study. It has three steps:
#   read_matched()   the tables and their annotations, with the same samples in the same order
#   settle_study()   what holds for all those samples: which are usable, and whose they are
#   prepare_part()   the design and the prepared tables, of all the samples or of some
#
# A study has its prepared `tables`, its `design`, its `rules` as given, what it does `compare`,
# the `analysed` tables as read, those samples' `annotations` and matched `numbers`, the count that
# were `omitted`, the `notes` that its printout must repeat, and the `problems` that make any result
# unreliable, with any samples that are their `suspects`.
#
# The rules are what differs between the functions:
#   published   whether the data are taken as the paper takes them: no factors, no
#               column left out but constant ones, and no copy if none is needed
#   missing     see keep_usable_samples()
#   turn        whether residuals become independent rows; see design-adjustment.R
#   hidden      NULL, or the covariate that stood for the subjects in an earlier fit
#   curves      TRUE to fit them, or FALSE only to warn of them
#   transform, compare, counts

scca_rules <- function(transform, compare, counts = NULL, curves = TRUE,
                       tables = c("x", "y"), hidden = NULL) {
  list(
    published = FALSE, missing = "fill", turn = FALSE, hidden = hidden,
    compare = check_choice(compare, "compare", c("all", "within", "between")),
    transform = check_choice(transform, "transform", c("rank", "none")),
    counts = check_counts(counts, tables), curves = check_flag(curves, "curves")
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
# least p-value that resamples are sure to allow is three over their number. Those beyond the
# ones that were `asked` for are drawn only where they may matter.
divide_settings <- function(settings, count) {
  alpha <- (1 - settings$conf_level) / count
  resamples <- if (count > 1L) max(settings$resamples, ceiling(3 / alpha)) else settings$resamples
  list(
    resamples = resamples, asked = settings$resamples, fdr = settings$fdr / count,
    conf_level = 1 - alpha
  )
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

# `annotations` is a named list of the user's covariates, blocks, subjects and the like.
read_study <- function(x, y, annotations, data, assay, rules, engine) {
  prepare_study(read_matched(both_objects(x, y), annotations, data, assay, rules), rules, engine)
}

both_objects <- function(x, y) {
  if (missing(x) || missing(y)) {
    abort(
      paste0(code(if (missing(x)) "x" else "y"), " is missing."),
      "Pass two tables, `x` and `y`, with the same samples in their rows."
    )
  }
  list(x = x, y = y)
}

# The one way in, for a named list of the user's `objects`. If they are `partial`, each may lack
# samples, and one without numbers is only listed among the `failures`. `fitted` has the assays
# that an earlier fit took.
read_matched <- function(objects, annotations, data, assay, rules, partial = FALSE, fitted = NULL) {
  factors <- if (!rules$published) lapply(objects, function(object) list())
  tables <- read_tables(objects, assay, factors, fitted, partial)
  failed <- vapply(tables, inherits, NA, "error")
  if (sum(!failed) < 2L) stop(tables[failed][[1L]])
  failures <- vapply(tables[failed], conditionMessage, "")
  # The user's names might be those of other arguments.
  if (partial) names(tables) <- paste0("table", seq_along(tables))
  square <- is_between_samples(annotations)
  matched <- match_samples(tables[!failed], annotations[!square], data, partial)
  c(match_nearness(matched, annotations[square]), list(failures = failures))
}

# `matched` is as from match_samples().
prepare_study <- function(matched, rules, engine) {
  settled <- settle_study(matched, rules)
  prepare_part(settled, TRUE, engine, settled$given)
}

# The usable samples of `matched`, with their subjects settled, the count that were `given`, the
# `rules`, what they `compare`, and the `notes` and `problems` of their reading.
settle_study <- function(matched, rules) {
  given <- row_count(matched$tables)
  matched$numbers <- seq_len(given)
  matched$tables <- lapply(matched$tables, rank_censored, rules$transform)
  if (!rules$published) matched <- drop_failed_samples(matched)
  matched <- keep_usable_samples(matched, rules$missing)
  check_enough_rows(row_count(matched$tables))
  subjects <- if (!rules$published) settle_subjects(matched$annotations, rules)
  doubts <- raise_doubts(reading_checks(), list(
    links = matched$links, tables = matched$tables, annotations = matched$annotations,
    subjects = subjects, rules = rules
  ))
  matched$annotations$subjects <- subjects
  c(matched, doubts, list(given = given, rules = rules, compare = subjects$compare %||% "all"))
}

# The study of some `rows` of a `settled` one, which are what is left of so many `given` samples.
prepare_part <- function(settled, rows, engine, given = sum(rows)) {
  part <- settled[c("tables", "annotations", "numbers")]
  if (!all(rows) || isTRUE(settled$partial)) part <- keep_samples(part, rows)
  part <- keep_comparable_samples(part)
  rules <- settled$rules
  fitted <- fit_design(part, rules, engine)
  doubts <- raise_doubts(design_checks(), c(fitted, list(
    tables = part$tables, annotations = part$annotations, rules = rules, engine = engine
  )))
  kept <- part$numbers %in% fitted$numbers
  list(
    tables = fitted$prepared, design = fitted$design, rules = rules, compare = settled$compare,
    analysed = fitted$analysed, annotations = keep_annotations(part$annotations, kept),
    numbers = fitted$numbers, omitted = given - fitted$design$samples,
    notes = union(doubts$notes, settled$notes), problems = union(settled$problems, doubts$problems),
    suspects = doubts$suspects
  )
}

# A vector, or a formula in `data` or the tables' `sheets`, as a table that is matched to the
# `rows` of a matrix.
annotate_rows <- function(labels, arg, rows, data, sheets = NULL) {
  ids <- rownames(rows)
  if (!is.null(ids) && is.atomic(labels) && all(ids %in% names(labels))) labels <- labels[ids]
  anchor <- list(x = read_table(matrix(seq_len(nrow(rows)), dimnames = list(ids, NULL)), "x"))
  anchor$x$sheets <- sheets
  matched <- suppressMessages(match_samples(anchor, stats::setNames(list(labels), arg), data))
  raise_doubts(matching_checks(), matched["links"])
  matched$annotations[[arg]]
}
