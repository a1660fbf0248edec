# The one-step estimator at one or more levels of sparsity, for sccatest() and
# scca_path().

check_burn_in <- function(burn_in, largest, input, size_args) {
  n <- input$n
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
      counted(largest, "variable"), " from a block, and must leave a row to score; ",
      "there are ", describe_rows(input), "."
    ),
    paste0("To go on, ", paste(remedies, collapse = ", or "), ".")
  )
}

# Returns the settings as run, and for each level a list of the core's results.
run_one_step <- function(input, sx, sy, settings, size_args) {
  n <- input$n
  settings$target <- check_choice(settings$target, "target", c("root_pillai", "pillai"))
  settings$conf_level <- check_probability(settings$conf_level, "conf.level")
  settings$burn_in <- check_burn_in(settings$burn_in, max(sx, sy), input, size_args)
  scored <- n - settings$burn_in
  stride <- check_count(settings$stride %||% max(20, ceiling(scored / 50)), "stride")
  settings$stride <- stride
  ordering_count <- count_orders(settings$orderings, "orderings", input)
  settings$checkpoints <- ceiling(scored / stride) * ordering_count
  # A level that is asked for twice is searched once.
  keys <- paste(sx, sy)
  distinct <- !duplicated(keys)
  views <- 1 + settings$checkpoints
  search <- plan_search(
    settings$search, sx[distinct], sy[distinct], settings$tolerance, input, views
  )
  settings$search <- search$method
  check_memory(
    search_bytes(search$method, search$sx, search$sy, input, views, n + scored * ordering_count) +
      checkpoint_bytes(settings$checkpoints, sx, sy) + order_bytes(ordering_count, n) +
      noise_bytes(input),
    paste("The search at", counted(settings$checkpoints, "checkpoint")),
    "Use fewer `orderings` or a longer `stride`"
  )

  orderings <- make_orderings(settings$orderings, input)
  check_prefix_subsets(search, input, orderings, seq.int(settings$burn_in, n - 1L, stride))
  settings$orderings <- ncol(orderings)
  job <- list(
    data = engine_data(input), search = search, burn_in = settings$burn_in,
    stride = stride, root = settings$target == "root_pillai"
  )
  chunks <- map_chunks(orderings, one_step_chunk, job, input$engine, "Testing")
  levels <- Reduce(function(a, b) Map(join_orderings, a, b), chunks)[match(keys, keys[distinct])]
  warn_if_perfect(levels[[which.max(sx + sy)]]$steps, input)
  noise <- shared_noise(input)
  list(settings = settings, levels = Map(function(level, sx, sy) {
    fit <- summarise_level(level, sx, sy, settings, input)
    c(fit, list(diagnostics = diagnose(fit, settings, noise, input)))
  }, levels, sx, sy))
}

one_step_chunk <- function(job, orderings, engine) {
  core_one_step(job$data, job$search, orderings, job$burn_in, job$stride, job$root, engine)
}

join_orderings <- function(a, b) {
  fields <- setdiff(names(a), c("steps", "second_steps"))
  a[fields] <- Map(c, a[fields], b[fields])
  a
}

summarise_level <- function(level, sx, sy, settings, input) {
  root <- settings$target == "root_pillai"
  on_scale <- function(pillai) if (root) sqrt(pillai) else pillai
  estimate <- mean(level$estimate)
  stderr <- mean(level$stderr)
  pillai <- sum(level$steps$increment)
  second <- sum(level$second_steps$increment)
  list(
    core = level, estimate = estimate, stderr = stderr, statistic = estimate / stderr,
    p.value = stats::pnorm(estimate / stderr, lower.tail = FALSE),
    sample_estimate = on_scale(pillai),
    # One set in two orders of entry gives traces that differ by rounding.
    stronger_set = if (second > pillai + 1e-8) {
      c(list(trace = on_scale(second)), selected_positions(level$second_steps, input))
    },
    # The harmonic mean of the sigmas, over the root of the number of rows.
    sample_stderr = stderr * sqrt(1 - settings$burn_in / input$n),
    largest_possible = on_scale(min(sx, sy))
  )
}

# `fit` is a level's summary, or a result of sccatest().
interval <- function(fit, level, type = "wald") {
  z <- stats::qnorm((1 - level) / 2, lower.tail = FALSE)
  low <- unname(fit$estimate - z * fit$stderr)
  if (type == "wald") {
    return(list(low = low, high = unname(fit$estimate + z * fit$stderr)))
  }
  clip <- function(end) min(max(end, 0), fit$largest_possible)
  trace <- max(fit$sample_estimate, fit$stronger_set$trace)
  list(low = clip(low), high = clip(max(low, trace + z * fit$sample_stderr)))
}
