# Work that would exhaust memory or patience is refused before it starts.

limit_option <- function(name, default) {
  value <- getOption(name, default)
  if (!identical(value, Inf)) check_nonnegative(value, paste0("options(", name, ")"))
  value
}

check_memory <- function(bytes, what, remedy) {
  limit <- limit_option("sccatest.max_memory", 8e9)
  if (bytes > limit) {
    gigabytes <- function(size) paste(big(signif(size / 1e9, 3L)), "GB")
    abort(
      paste0(
        what, " needs about ", gigabytes(bytes), " of memory, above the limit of ",
        gigabytes(limit), "."
      ),
      paste0(remedy, ", or raise `options(sccatest.max_memory = )`, in bytes.")
    )
  }
}

check_subsets <- function(count, what, remedy, option, default) {
  limit <- limit_option(option, default)
  if (count > limit) {
    abort(
      paste0(
        what, " would score ", if (is.finite(count)) big(count) else "over 1e+308",
        " subsets, above the limit of ", big(limit), "."
      ),
      paste0(remedy, ", or raise `options(", option, " = )`.")
    )
  }
}

# For a single pair, every search is the pair scan.
uses_pair_scan <- function(method, sx, sy) method %in% c("greedy", "refined") || max(sx, sy) == 1L

# The search as the core takes it. `sx` and `sy` have an entry for each level,
# and each level is searched `searches` times.
plan_search <- function(search, sx, sy, tolerance, input, searches = 1) {
  method <- check_choice(search, "search", c("greedy", "exhaustive", "window", "refined"))
  tolerance <- check_nonnegative(tolerance, "tolerance")
  if (tolerance > 0 && method != "greedy") {
    abort(
      paste0("`tolerance` stops the greedy search, not the ", method, " one."),
      "Leave it at 0, or set `search = \"greedy\"`."
    )
  }
  plan <- list(method = method, sx = unname(sx), sy = unname(sy), tolerance = tolerance)
  if (!uses_pair_scan(method, sx, sy)) {
    check_search_size(searches * count_subsets(plan, input), plan, input, searches)
  }
  check_memory(
    (input$held_bytes %||% 0) + search_bytes(method, sx, sy, input, searches),
    paste("The", method, "search"),
    paste0(
      "Select fewer variables, use fewer `threads`", if (method != "greedy") " or the greedy search"
    )
  )
  plan
}

# What the search scores on the prefixes of these `sizes` in each ordering.
count_subsets <- function(plan, input, orderings = cbind(seq_len(input$n)), sizes = input$n) {
  if (plan$method == "window") {
    return(sum((input$widths[["x"]] - plan$sx + 1) * (input$widths[["y"]] - plan$sy + 1)))
  }
  core_count_subsets(engine_data(input), plan$sx, plan$sy, orderings, sizes, input$engine)
}

check_search_size <- function(count, plan, input, searches) {
  at_full_rank <- choose(input$widths[["x"]], plan$sx) * choose(input$widths[["y"]], plan$sy)
  collinear <- plan$method == "exhaustive" && count > 1.01 * searches * sum(at_full_rank)
  check_subsets(
    count,
    paste0(
      if (collinear) "Collinear columns leave fewer to select, in more ways. So ",
      "`search = ", quoted(plan$method), "`",
      if (searches > 1) paste(", run", big(searches), "times,")
    ),
    paste0(if (collinear) "Remove the collinear columns, use" else "Use", " `search = \"greedy\"`"),
    "sccatest.max_subsets", 5e9
  )
}

# Columns can be collinear on the rows of a checkpoint alone.
check_prefix_subsets <- function(plan, input, orderings, sizes) {
  if (plan$method == "exhaustive" && !uses_pair_scan(plan$method, plan$sx, plan$sy)) {
    count <- count_subsets(plan, input) + count_subsets(plan, input, orderings, sizes)
    check_search_size(count, plan, input, 1 + ncol(orderings) * length(sizes))
  }
}
