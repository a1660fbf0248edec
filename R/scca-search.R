#' Search for the most correlated sets of variables
#'
#' Finds `sx` variables of `x` and `sy` of `y` with a large Pillai trace on all
#' rows, and reports what each one added. The scree plot of those increments
#' suggests how many variables carry the relation.
#'
#' The trace is not corrected for selection, and is well above zero even for
#' unrelated blocks. Use [sccatest()] or [scca_permtest()] for inference.
#'
#' A column that is constant, or collinear with those already chosen, is
#' skipped. If none is left, the search stops short. The exhaustive and window
#' searches have no order of entry, and list their variables by position, from
#' each block in turn. The refined search lists them in the order in which the
#' greedy one would take them from its final set.
#'
#' @inheritParams sccatest
#' @return A list of class `"scca_search"`: `selected` (named positions in your
#'   own columns), `tau` (their root-Pillai trace) and the data frame `steps`
#'   (`step`, `variable_x`, `variable_y`, `increment`, `pillai`). Step 1 is the
#'   first pair; each later step adds one variable, and has `NA` for the other
#'   block.
#' @examples
#' search <- scca_search(scca_example$x, scca_example$y, sx = 6)
#' search
#' screeplot(search)
#' @export
scca_search <- function(x, y, sx = 10, sy = sx,
                        search = c("greedy", "exhaustive", "window", "refined"), tolerance = 0,
                        covariates = NULL, transform = c("none", "rank"),
                        na.action = na.fail, assay = NULL,
                        threads = getOption("sccatest.threads", 2),
                        progress = interactive(), ..., data = NULL) {
  check_dots(...)
  input <- read_input(
    x, y, covariates, transform, na.action, assay, new_engine(threads, progress),
    data = data
  )
  sizes <- check_sparsity(sx, sy, c(x = !missing(sx), y = !missing(sy)), input)
  plan <- plan_search(search, sizes[["x"]], sizes[["y"]], tolerance, input)
  steps <- search_all_rows(input, plan)
  structure(class = "scca_search", list(
    selected = selected_positions(steps, input),
    tau = sqrt(sum(steps$increment)),
    steps = steps_frame(steps, input),
    data.name = name_data(substitute(x), substitute(y)),
    data = describe_input(input),
    settings = list(sx = plan$sx, sy = plan$sy, search = plan$method, tolerance = plan$tolerance),
    format_version = format_version
  ))
}

search_all_rows <- function(input, plan) {
  no_orderings <- matrix(0L, input$n, 0L)
  steps <- with_progress(input$engine, "Searching", function(engine) {
    core_one_step(engine_data(input), plan, no_orderings, input$n, 1L, TRUE, engine)
  })[[1L]]$steps
  warn_if_perfect(steps, input)
  steps
}

greedy_steps <- function(input, sizes) {
  search_all_rows(input, plan_search("greedy", sizes[["x"]], sizes[["y"]], 0, input))
}

#' Print and plot a search
#'
#' The scree plot shows what each step added to the Pillai trace. Increments
#' that have levelled off are what the search finds in noise.
#'
#' @param x A result of [scca_search()].
#' @param digits A whole number: the digits to show.
#' @param ... Graphical arguments, such as `main`, `col` and `ylim`.
#' @return `x`, invisibly.
#' @examples
#' screeplot(scca_search(scca_example$x, scca_example$y))
#' @export
screeplot.scca_search <- function(x, ...) {
  steps <- x$steps
  kind <- 1L + is.na(steps$variable_y) + 2L * is.na(steps$variable_x)
  colours <- plot_colours[c("black", "blue", "orange")]
  symbols <- c(15, 19, 17)
  drawn <- draw(graphics::plot, list(
    x = steps$step, y = steps$increment, pch = symbols[kind], col = colours[kind],
    ylim = c(0, 1.15 * max(steps$increment)), las = 1, xaxt = "n",
    panel.first = bquote(graphics::lines(.(steps$increment), col = "grey70")),
    xlab = "Step", ylab = "Increment in the Pillai trace", main = "Scree plot"
  ), ...)
  if (!"xaxt" %in% ...names()) graphics::axis(1, whole_breaks(steps$step))
  first <- match(sort(unique(kind)), kind)
  graphics::legend(
    "topright", c("first pair", "adds to x", "adds to y")[kind[first]],
    pch = rep_len(drawn$pch, nrow(steps))[first], col = rep_len(drawn$col, nrow(steps))[first],
    bty = "n"
  )
  invisible(x)
}

#' @rdname screeplot.scca_search
#' @export
plot.scca_search <- function(x, ...) screeplot.scca_search(x, ...)

#' @rdname screeplot.scca_search
#' @export
print.scca_search <- function(x, digits = 3, ...) {
  print_title(paste("Sparse canonical correlation by", x$settings$search, "search"))
  print_data(x$data.name, x$data)
  cat(sep = "", "root-Pillai trace, not corrected for selection: ", fixed(x$tau, digits), "\n\n")
  steps <- x$steps
  steps[c("increment", "pillai")] <- lapply(steps[c("increment", "pillai")], fixed, digits)
  print_frame(steps, digits)
  invisible(x)
}
