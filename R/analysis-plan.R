# How many variables to select, and by which search.

# `sx` and `sy` as a pair. One that was not `given` is capped to what works.
check_sparsity <- function(sx, sy, given, tables, design) {
  names(given) <- names(tables)
  sizes <- c(x = check_count(sx, "sx"), y = check_count(sy, "sy"))
  if (!any(given)) sizes[] <- pmin(sizes, max(1L, design$n - 2L))
  for (side in names(sizes)[sizes > widths(tables)]) {
    width <- widths(tables)[[side]]
    if (given[[side]]) {
      abort(
        paste0(
          "`s", side, "` is ", sizes[[side]], ", but ", code(side), " has ",
          counted(width, "usable column"), "."
        ),
        paste0("Set `s", side, "` to at most ", width, ".")
      )
    }
    sizes[[side]] <- width
  }
  if (max(sizes) > design$n - 2L) {
    abort(
      paste0(
        "Selecting ", max(sizes), " variables from a table needs at least ",
        max(sizes) + 2, " rows, and there are ", describe_rows(design), "."
      ),
      paste0("Set `sx` and `sy` to at most ", design$n - 2L, ".")
    )
  }
  sizes
}

search_methods <- c("greedy", "exhaustive", "window", "refined")

# The search as the core takes it. `sx` and `sy` have an entry for each sparsity,
# and each of those is searched `searches` times.
plan_search <- function(search, sx, sy, tolerance, tables, engine, searches = 1) {
  method <- check_choice(search, "search", search_methods)
  tolerance <- check_nonnegative(tolerance, "tolerance")
  if (tolerance > 0 && method != "greedy") {
    abort(
      paste0("`tolerance` stops the greedy search, not the ", method, " one."),
      "Leave it at 0, or set `search = \"greedy\"`."
    )
  }
  plan <- list(method = method, sx = unname(sx), sy = unname(sy), tolerance = tolerance)
  if (!uses_pair_scan(method, sx, sy)) {
    check_search_size(searches * count_subsets(plan, tables, engine), plan, tables, searches)
  }
  check_memory(
    held_bytes(tables) + search_bytes(method, sx, sy, job_size(tables, engine), searches),
    paste("The", method, "search"),
    paste0(
      "Select fewer variables, use fewer `threads`", if (method != "greedy") " or the greedy search"
    )
  )
  plan
}

# What the search scores on the prefixes of these `sizes` in each ordering.
count_subsets <- function(plan, tables, engine, orderings = cbind(seq_len(sizes)),
                          sizes = row_count(tables)) {
  if (plan$method == "window") {
    return(sum((widths(tables)[["x"]] - plan$sx + 1) * (widths(tables)[["y"]] - plan$sy + 1)))
  }
  core_count_subsets(engine_data(tables), plan$sx, plan$sy, orderings, sizes, engine)
}

check_search_size <- function(count, plan, tables, searches) {
  at_full_rank <- choose(widths(tables)[["x"]], plan$sx) * choose(widths(tables)[["y"]], plan$sy)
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
check_prefix_subsets <- function(plan, tables, engine, orderings, sizes) {
  if (plan$method == "exhaustive" && !uses_pair_scan(plan$method, plan$sx, plan$sy)) {
    count <- count_subsets(plan, tables, engine) +
      count_subsets(plan, tables, engine, orderings, sizes)
    check_search_size(count, plan, tables, 1 + ncol(orderings) * length(sizes))
  }
}
