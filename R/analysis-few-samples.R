# Do a few samples make a finding? Those are known by their likeness or by their codes for
# missing values, and the others are then asked whether they show any relation.

# The `study`, with a problem if something was `found` and its tables are related only through a
# few samples.
question_finding <- function(study, found, engine) {
  if (!isTRUE(found)) {
    return(study)
  }
  doubts <- raise_doubts(list(doubt_few_samples), list(study = study, engine = engine))
  for (field in names(doubts)) study[[field]] <- union(study[[field]], doubts[[field]])
  study
}

doubt_few_samples <- function(study, engine) {
  design <- study$design
  # A table of labels makes its groups alike by design, and relatives may be allowed for.
  compared <- is.null(design$nearness) && !any(vapply(study$tables, holds_labels, NA))
  outlines <- if (compared) lapply(study$tables, outline_table)
  alike <- if (compared) find_alike(outlines, design)
  coded <- shared_codes(lapply(study$analysed, `[[`, "values"))$coded %||% FALSE
  rows <- if (design$compare == "between") design$subjects else seq_len(design$samples)
  # One of each set of like samples can stay, so that a study of twins keeps half of its rows.
  kept <- function() !coded & !rows %in% alike$second
  if (all(kept())) {
    return(NULL)
  }
  if (compared) {
    if (components_relate(outlines, setdiff(rows, rows[!kept()]), design, engine)) {
      return(NULL)
    }
    if (design$n > first_set_size(outlines)) {
      alike <- Map(c, alike, find_alike(outlines, design, set_sizes[["largest"]]) %||% alike)
    }
  }
  if (!still_related(study, kept(), engine)) {
    blame_samples(study, if (any(coded)) coded else rows %in% unlist(alike), any(coded))
  }
}

holds_labels <- function(table) {
  all(table$positions[table$columns] %in% unlist(lapply(table$factors, `[[`, "position")))
}

blame_samples <- function(study, blamed, coded) {
  samples <- study$tables[[1L]]$ids[blamed] %||% study$numbers[blamed]
  named <- if (is.character(samples)) listing(samples, 10L) else listing(samples, 10L, identity)
  doubt(
    paste0(
      counted(sum(blamed), "sample"), " (", if (!is.character(samples)) "rows ", named, ") ",
      if (coded) "have codes for missing values" else "are unusually like each other",
      " in both ", listing(table_args(study$tables), quote = code),
      ", which can pass for a relation. Without that, the tables show no clear one."
    ),
    c(
      if (coded) "Set the codes to NA." else problem_remedies[["samples"]],
      "The result's `$diagnostics$suspect_samples` lists them all."
    ),
    problem = "samples", samples = samples
  )
}

# The other samples must show a relation at one of these levels. Unrelated tables then pass
# less often than they pass the test itself.
remainder_alpha <- c(components = 0.005, test = 0.025)
remainder_resamples <- 511L

# The whole test, on the samples that are `kept`. They may be too few for one.
still_related <- function(study, kept, engine) {
  test <- function() {
    whole <- c(list(tables = study$analysed), study[c("annotations", "numbers")])
    rest <- fit_design(keep_comparable_samples(keep_samples(whole, kept)), study$rules, engine)
    sizes <- check_sparsity(3L, 3L, c(FALSE, FALSE), rest$prepared, rest$design)
    settings <- scca_settings(remainder_resamples, 0.05, 0.95)
    test_tables(rest$prepared, rest$design, sizes, settings, engine)$test$p_values[["both"]]
  }
  p_value <- tryCatch(
    suppressMessages(suppressWarnings(test(), "sccatest_warning"), "sccatest_message"),
    sccatest_error = function(error) 1
  )
  p_value <= remainder_alpha[["test"]]
}

# Whether the tables' leading components are related in the rows that are `kept`. This is quick,
# and spares most real relations a second test.
components_relate <- function(outlines, kept, design, engine) {
  if (length(kept) < fewest_in_part) {
    return(FALSE)
  }
  units <- combination_numbers(list(design$units[kept]))
  blocks <- combination_numbers(list(design$row_adjustment$blocks[kept]))
  adjustment <- new_adjustment(design$row_covariates[kept, , drop = FALSE], blocks)
  components <- lapply(outlines, function(outline) {
    parts <- qr(plain_residuals(outline$components[kept, , drop = FALSE], adjustment, engine))
    qr.Q(parts)[, seq_len(parts$rank), drop = FALSE]
  })
  places <- expand.grid(lapply(components, function(values) seq_len(ncol(values))))
  sums <- rowsum(components$x[, places$x, drop = FALSE] * components$y[, places$y], units)
  squares <- colSums(sums)^2
  # The subjects' sums give the variance of a chance correlation. A true one enlarges it.
  variances <- colSums(sums^2) / (1 + 2 * squares)
  scores <- squares / pmax(variances, mean(variances), 1 / freedom(adjustment)[["after"]])
  # Pillai's test of the first one, three and ten components, with Bonferroni's correction.
  leading <- outer(pmax(places$x, places$y), c(1L, 3L, outline_components), `<=`)
  chances <- stats::pchisq(colSums(scores * leading), colSums(leading), lower.tail = FALSE)
  nrow(places) > 0L && length(chances) * min(chances) <= remainder_alpha[["components"]]
}
