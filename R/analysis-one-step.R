# The one-step estimator at one or more sparsities, for sccatest() and scca_path().

check_burn_in <- function(burn_in, largest, design, size_args) {
  n <- design$n
  burn_in <- check_count(burn_in, "burn_in")
  least <- largest + 2L
  if (burn_in >= least && burn_in < n) {
    return(burn_in)
  }
  most_selected <- min(burn_in, n - 1L) - 2L
  remedies <- c(
    if (least < n) paste0("set `burn_in` between ", least, " and ", n - 1L),
    if (burn_in < least && most_selected >= 1L) {
      paste("set", size_args, "to at most", most_selected)
    },
    if (least >= n) paste("use at least", least + 1L, "samples")
  )
  abort(
    paste0(
      "`burn_in` is ", burn_in, ". The first fit needs ", least, " rows to select ",
      counted(largest, "variable"), " from a table, and must leave a row to score; ",
      "there are ", describe_rows(design), "."
    ),
    paste0("To go on, ", paste(remedies, collapse = ", or "), ".")
  )
}

# The paper's stride, and the most checkpoints in an ordering, which keeps the time
# linear in n.
usual_stride <- 20
most_checkpoints <- 50

targets <- c(root_pillai = "root-Pillai trace", pillai = "Pillai trace")

# Returns the `settings` as run, and the `fits`: one for each sparsity.
run_one_step <- function(tables, design, sx, sy, settings, size_args, engine) {
  n <- design$n
  settings$target <- check_choice(settings$target, "target", names(targets))
  settings$conf_level <- check_probability(settings$conf_level, "conf.level")
  settings$burn_in <- check_burn_in(settings$burn_in, max(sx, sy), design, size_args)
  scored <- n - settings$burn_in
  stride <- settings$stride %||% max(usual_stride, ceiling(scored / most_checkpoints))
  settings$stride <- check_count(stride, "stride")
  ordering_count <- count_orders(settings$orderings, "orderings", design)
  settings$checkpoints <- ceiling(scored / stride) * ordering_count
  # A sparsity that is asked for twice is searched once.
  keys <- paste(sx, sy)
  distinct <- !duplicated(keys)
  views <- 1 + settings$checkpoints
  search <- plan_search(
    settings$search, sx[distinct], sy[distinct], settings$tolerance, tables, engine, views
  )
  settings$search <- search$method
  size <- job_size(tables, engine)
  check_memory(
    search_bytes(search$method, search$sx, search$sy, size, views, n + scored * ordering_count) +
      checkpoint_bytes(settings$checkpoints, sx, sy) + order_bytes(ordering_count, n) +
      noise_bytes(size),
    paste("The search at", counted(settings$checkpoints, "checkpoint")),
    "Use fewer `orderings` or a longer `stride`"
  )

  orderings <- make_orderings(settings$orderings, design)
  check_prefix_subsets(search, tables, engine, orderings, seq.int(settings$burn_in, n - 1L, stride))
  settings$orderings <- ncol(orderings)
  job <- list(
    data = engine_data(tables), search = search, burn_in = settings$burn_in,
    stride = stride, root = settings$target == "root_pillai"
  )
  chunks <- map_chunks(orderings, one_step_chunk, job, engine, "Testing")
  found <- Reduce(function(a, b) Map(join_orderings, a, b), chunks)[match(keys, keys[distinct])]
  warn_if_perfect(found[[which.max(sx + sy)]]$steps, tables)
  noise <- common_noise(tables, design)
  list(settings = settings, fits = Map(function(core, sx, sy) {
    fit <- summarise_sparsity(core, sx, sy, settings, tables)
    c(fit, list(diagnostics = diagnose(fit, settings, noise, tables, design)))
  }, found, sx, sy))
}

one_step_chunk <- function(job, orderings, engine) {
  core_one_step(job$data, job$search, orderings, job$burn_in, job$stride, job$root, engine)
}

join_orderings <- function(a, b) {
  fields <- setdiff(names(a), c("steps", "second_steps"))
  a[fields] <- Map(c, a[fields], b[fields])
  a
}

summarise_sparsity <- function(core, sx, sy, settings, tables) {
  root <- settings$target == "root_pillai"
  on_scale <- function(pillai) if (root) sqrt(pillai) else pillai
  estimate <- mean(core$estimate)
  stderr <- mean(core$stderr)
  pillai <- sum(core$steps$increment)
  second <- sum(core$second_steps$increment)
  list(
    core = core, estimate = estimate, stderr = stderr, statistic = estimate / stderr,
    p.value = stats::pnorm(estimate / stderr, lower.tail = FALSE),
    sample_estimate = on_scale(pillai),
    # One set in two orders of entry gives traces that differ by rounding.
    stronger_set = if (second > pillai + 1e-8) {
      c(list(trace = on_scale(second)), selected_positions(core$second_steps, tables))
    },
    # The harmonic mean of the sigmas, over the root of the number of rows.
    sample_stderr = stderr * sqrt(1 - settings$burn_in / row_count(tables)),
    largest_possible = on_scale(min(sx, sy))
  )
}
