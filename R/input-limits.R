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
  p <- as.double(input$widths[["x"]])
  q <- as.double(input$widths[["y"]])
  uses_pair_scan <- method %in% c("greedy", "refined") || max(sx, sy) == 1L
  if (!uses_pair_scan) {
    subsets <- switch(method,
      exhaustive = choose(p, sx) * choose(q, sy),
      window = (p - sx + 1) * (q - sy + 1)
    )
    check_subsets(
      sum(subsets) * searches,
      paste0(
        "`search = ", quoted(method), "`",
        if (searches > 1) paste(", run", big(searches), "times,")
      ),
      "Use `search = \"greedy\"`", "sccatest.max_subsets", 5e9
    )
  }
  doubles <- switch(if (uses_pair_scan) "greedy" else method,
    greedy = p * max(sy) + q * max(sx),
    exhaustive = p * q + (max(sx) > 1L) * p^2 + (max(sy) > 1L) * q^2,
    window = p * max(sx)^2 + q * max(sy)^2
  )
  check_memory(
    8 * doubles * input$engine$threads, paste("The", method, "search"),
    "Select fewer variables, use the greedy search"
  )
  list(method = method, sx = unname(sx), sy = unname(sy), tolerance = tolerance)
}
