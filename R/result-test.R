# The results of sccatest() and scca_path(), from the `fits` of run_one_step().

new_sccatest <- function(fit, model, settings, study, data_name) {
  core <- fit$core
  wald <- interval(fit, settings$conf_level)
  each <- interval(core, settings$conf_level)
  fields <- c(
    trace_hypothesis(fit$estimate, c(wald$low, wald$high), settings$target, settings$conf_level),
    fit[c(
      "stderr", "p.value", "sample_estimate", "stronger_set", "sample_stderr", "largest_possible",
      "diagnostics"
    )],
    list(
      statistic = c(z = fit$statistic),
      method = "Stabilized one-step test of sparse canonical correlation",
      selected = selected_positions(core$steps, study$tables),
      orderings = list2DF(c(core[c("estimate", "stderr")], conf = each)),
      frequencies = selection_frequencies(core, settings$checkpoints, study$tables),
      model = model
    )
  )
  new_result(c("sccatest", "htest"), fields, study, data_name, settings)
}

# How often the checkpoints selected each variable that was selected at all.
selection_frequencies <- function(core, checkpoints, tables) {
  final <- chosen_columns(core$steps)
  stack_columns(lapply(names(tables), function(side) {
    chosen <- core[[paste0("chosen_", side)]]
    usable <- union(final[[side]], sort(chosen))
    counts <- tabulate(match(chosen, usable), length(usable))
    ranked <- order(-counts)
    positions <- user_positions(tables[[side]], usable[ranked])
    list(
      block = rep(side, length(usable)), variable = names(positions),
      position = unname(positions), frequency = counts[ranked] / checkpoints,
      selected = usable[ranked] %in% final[[side]]
    )
  }))
}

new_scca_path <- function(s, fits, settings, study, data_name) {
  fits <- lapply(fits, function(fit) {
    replace(fit, "diagnostics", list(with_problems(fit$diagnostics, study$problems)))
  })
  rows <- lapply(fits, function(fit) {
    c(
      fit[c("sample_estimate", "estimate", "stderr", "statistic", "p.value")],
      conf = interval(fit, settings$conf_level),
      conservative = interval(fit, settings$conf_level, "conservative"),
      fit$diagnostics["reliable"]
    )
  })
  names(fits) <- s
  structure(
    list2DF(c(list(s = s), stack_columns(rows))),
    class = c("scca_path", "data.frame"),
    selected = lapply(fits, function(fit) selected_positions(fit$core$steps, study$tables)),
    diagnostics = lapply(fits, `[[`, "diagnostics"),
    data.name = data_name, data = describe_study(study), settings = settings,
    format_version = format_version
  )
}

path_problems <- function(path) {
  diagnostics <- attr(path, "diagnostics")[as.character(path$s)]
  unique(unlist(lapply(diagnostics, `[[`, "problems")))
}

# Reads as " at s = 2, 5 to 9".
unreliable_sparsities <- function(path) {
  s <- sort(unique(path$s[!path$reliable]))
  runs <- split(s, s - seq_along(s))
  ranges <- vapply(runs, function(run) paste(unique(range(run)), collapse = " to "), "")
  paste(" at s =", toString(ranges))
}
