# From a study as read to the rows and columns that scca() analyses. The result is
# the study, with
#   x, y       their prepared `values`, of unit length, the usable `columns`, the
#              `raw` values, which were `ranked`, and the share `filled`
#   n, units   the count of prepared rows, and each one's subject
#   design     the covariates of those rows
#   plan       how they were adjusted: `groups` and `basis`
#   basis      all that they are orthogonal to, other than the subjects' means
#   widths, left_out, held_bytes, compare, transform

# With fewer subjects the estimate cannot fit on two and score two.
fewest_subjects <- 4L

# A column needs the support of this many subjects. A normal one has about a third
# of all, so small studies ask for half of that. Without ranks, one outlier can
# bring a column that varies everywhere down to 4.
least_support <- function(study) min(c(rank = 5, none = 3)[[study$transform]], max(study$units) / 6)

# Gaps may cost a column this share of the degrees of freedom of each value.
most_freedom_lost <- 0.2

prepare_study <- function(study, compare, transform) {
  study$compare <- compare
  study$transform <- transform
  study <- keep_comparable(study)
  subjects <- study$subjects %||% seq_len(study$samples)
  design <- study$covariates$design %||% matrix(0, study$samples, 0L)
  study$sample_plan <- residual_plan(design, if (compare == "within") subjects)
  between <- compare == "between"
  study$design <- if (between) subject_means(design, subjects) else design
  study$plan <- if (between) residual_plan(study$design) else study$sample_plan
  study$units <- if (between) seq_len(max(subjects)) else subjects
  study$n <- length(study$units)
  study$basis <- cbind(if (compare != "within") rep(1 / sqrt(study$n), study$n), study$plan$basis)
  check_room(study)
  study$held_bytes <- prepared_bytes(study)
  check_memory(study$held_bytes, "A prepared copy of `x` and `y`", "Keep fewer variables")
  for (side in c("x", "y")) study[[side]] <- prepare_table(study[[side]], study)
  study$widths <- c(x = length(study$x$columns), y = length(study$y$columns))
  study$left_out <- list2DF(Map(c, study$x$left_out, study$y$left_out))
  study
}

residual_plan <- function(design, groups = NULL) {
  groups <- groups %||% rep(1L, nrow(design))
  list(groups = groups, basis = covariate_basis(design, groups))
}

subject_means <- function(values, subjects) unname(rowsum(values, subjects)) / tabulate(subjects)

# The degrees of freedom of a complete column, before and after the covariates.
freedom <- function(plan) {
  within <- length(plan$groups) - max(plan$groups)
  c(before = within, after = within - ncol(plan$basis))
}

# A subject with one sample has no change within it.
keep_comparable <- function(study) {
  if (study$compare != "all" && is.null(study$subjects)) {
    abort(
      paste0("`compare = ", quoted(study$compare), "` needs `subjects`."),
      "Say whose each sample is, as in `subjects = ~ patient`, or leave `compare` at \"all\"."
    )
  }
  repeated <- tabulate(study$subjects %||% 1L)[study$subjects] > 1L
  if (study$compare != "within" || all(repeated)) {
    return(study)
  }
  if (!any(repeated)) {
    abort(
      "Each subject has one sample, so `compare = \"within\"` has nothing to compare.",
      "Check `subjects`, or set `compare = \"all\"`."
    )
  }
  inform(
    "Left out ", counted(sum(!repeated), "subject"),
    " with one sample, which cannot show a change within."
  )
  study[c("x", "y")] <- lapply(study[c("x", "y")], keep_rows, repeated)
  study$covariates$design <- study$covariates$design[repeated, , drop = FALSE]
  study$subjects <- match(study$subjects[repeated], unique(study$subjects[repeated]))
  study$subject_labels <- study$subject_labels[repeated]
  study$omitted <- study$omitted + sum(!repeated)
  study$samples <- sum(repeated)
  study
}

unit_noun <- function(study) if (is.null(study$subjects)) "sample" else "subject"

check_room <- function(study) {
  noun <- unit_noun(study)
  if (max(study$units) < fewest_subjects) {
    abort(
      paste0(
        "scca() needs at least ", fewest_subjects, " independent ", noun, "s, and there ",
        if (max(study$units) == 1L) "is 1." else paste0("are ", max(study$units), ".")
      ),
      if (noun == "subject") {
        "If they are batches or sites, with independent samples, pass them as `covariates`."
      } else {
        "Add samples, or use t() if they are in columns."
      }
    )
  }
  df <- freedom(study$plan)
  if (df[["after"]] < 2L) {
    among <- c(all = "samples", within = "changes within subjects", between = "subjects' means")
    abort(
      paste0(
        "`covariates` take ", ncol(study$plan$basis), " of the ", df[["before"]],
        " degrees of freedom of the ", among[[study$compare]], ", which leaves nothing to compare."
      ),
      c(
        "Use fewer covariates. A text column costs one for each of its values.",
        if (noun == "subject") "For changes within subjects, set `compare = \"within\"` instead."
      )
    )
  }
  check_memory(
    150 * sum(tabulate(study$units)^2), "Keeping each subject's samples together",
    "Pass large groups as `covariates` and not as `subjects`"
  )
}

prepare_table <- function(table, study) {
  table$raw <- table$values
  subjects <- study$subjects %||% study$units
  prepare <- function(unranked_below) {
    prepare_values(
      table$raw, study$transform == "rank", study$sample_plan, study$engine,
      subjects = subjects, unranked_below = unranked_below
    )
  }
  prepared <- prepare(0)
  if (study$transform == "rank" && ranks_bend(table$raw, prepared, study)) {
    rm(prepared)
    prepared <- prepare(bent_below)
  }
  check_adjustable(prepared, table$arg)
  df <- freedom(study$sample_plan)
  gappy <- prepared$gaps > 0 &
    prepared$freedom < (1 - most_freedom_lost) * df[["after"]] / df[["before"]]
  table$ranked <- prepared$ranked
  gaps <- prepared$gaps
  by_sample <- prepared
  if (study$compare == "between") {
    means <- subject_means(prepared$values, subjects)
    # Means that differ by rounding alone must not be scaled up.
    means[, colSums(abs(means)) < explained_tolerance] <- 0
    prepared <- prepare_values(means, FALSE, study$plan, study$engine, subjects = study$units)
  }
  reason <- rep(NA_character_, length(gaps))
  reason[pmin(prepared$support, by_sample$support) < least_support(study)] <-
    paste0("rests on few ", unit_noun(study), "s")
  reason[prepared$state != 0L] <- "constant"
  reason[gappy] <- "too many gaps"
  explained <- which(reason == "constant")
  explained <- explained[varies(table$raw[, explained, drop = FALSE])]
  reason[explained] <- explained_reasons[[study$compare]]
  table$values <- prepared$values
  table$columns <- which(is.na(reason))
  table$filled <- sum(gaps[table$columns])
  table$left_out <- list_left_out(table, reason)
  table$stand_ins <- gap_stand_ins(
    table, by_sample$values, by_sample$freedom, table$columns[gaps[table$columns] > 0], study
  )
  table
}

explained_reasons <- c(
  all = "explained by covariates", within = "explained by subjects or covariates",
  between = "no difference between subjects"
)

varies <- function(values) {
  prepare_values(values, FALSE, NULL, new_engine(1L, FALSE))$state == 0L
}

list_left_out <- function(table, reason) {
  columns <- which(!is.na(reason))
  found <- list(
    variable = c(column_labels(table, columns), table$dropped$variable),
    position = c(table$positions[columns], table$dropped$position),
    reason = c(reason[columns], rep("empty", NROW(table$dropped)))
  )
  if (length(table$columns) == 0L) {
    abort(
      paste0(
        "No column of ", code(table$arg), " can be analysed: ", tally_reasons(found$reason), "."
      ),
      paste(
        "Pass variables that vary in five samples or more, beyond what `covariates`",
        "and `compare` take away. Rare ones can be summed into groups. If a few subjects",
        "have most of the samples, `compare = \"between\"` weighs all alike."
      )
    )
  }
  c(list(block = rep(table$arg, length(found$reason))), lapply(found, `[`, order(found$position)))
}

# "constant (3), empty (1)"
tally_reasons <- function(reasons) {
  counts <- sort(table(reasons), decreasing = TRUE)
  toString(paste0(names(counts), " (", vapply(counts, big, ""), ")"))
}
