#' The test over a range of sparsity levels
#'
#' Runs [sccatest()] with `sx = sy = s` for each `s`, on the same orderings.
#' All levels share one scan of the pairs, so this costs far less than separate
#' calls.
#'
#' Each row's p-value is for its own `s`. The smallest of them is not a valid
#' p-value; [scca_permtest()] adapts to sparsity and stays exact.
#'
#' @inheritParams sccatest
#' @param s A vector of whole numbers: the levels. A block that is narrower than
#'   a level gives all its columns. The default is capped at what the data allow.
#' @return A data frame of class `"scca_path"`, with a row for each level: `s`,
#'   `sample_estimate`, `estimate`, `stderr`, `statistic`, `p.value`, the Wald
#'   interval `conf.low` and `conf.high`, the interval `conservative.low` and
#'   `conservative.high`, and `reliable`. Its attributes `"selected"` and
#'   `"diagnostics"` are lists with the fields of those names for each level.
#' @examples
#' set.seed(1)
#' path <- scca_path(scca_example$x, scca_example$y, s = 1:6)
#' path
#' plot(path)
#' plot(path, "statistic")
#' @export
scca_path <- function(x, y, s = 1:10,
                      search = c("greedy", "exhaustive", "window", "refined"), tolerance = 0,
                      target = c("root_pillai", "pillai"), orderings = 10,
                      burn_in = ceiling(n / 2), stride = NULL, conf.level = 0.95,
                      covariates = NULL, transform = c("none", "rank"),
                      na.action = na.fail, assay = NULL,
                      threads = getOption("sccatest.threads", 2),
                      progress = interactive(), ..., data = NULL) {
  check_dots(...)
  input <- read_input(
    x, y, covariates, transform, na.action, assay, new_engine(threads, progress),
    data = data
  )
  n <- input$n
  widest <- max(input$widths)
  if (missing(s)) s <- s[s <= max(1L, min(widest, check_count(burn_in, "burn_in") - 2L))]
  s <- check_count(s, "s", several = TRUE)
  if (max(s) > widest) {
    abort(
      paste0(
        "`s` goes up to ", max(s), ", but the wider block has ", counted(widest, "usable column"),
        "."
      ),
      paste0("Keep `s` at or below ", widest, ".")
    )
  }
  run <- run_one_step(input, pmin(s, input$widths[["x"]]), pmin(s, input$widths[["y"]]), list(
    search = search, tolerance = tolerance, target = target, orderings = orderings,
    burn_in = burn_in, stride = stride, conf_level = conf.level
  ), "`s`")
  path <- new_scca_path(s, run, input, name_data(substitute(x), substitute(y)))
  warn_if_unreliable(path_problems(path), unreliable_levels(path))
  path
}

new_scca_path <- function(s, run, input, data_name) {
  column <- function(read, type = numeric(1L)) vapply(run$levels, read, type)
  field <- function(name) column(function(level) level[[name]])
  end <- function(type, which) {
    column(function(level) interval(level, run$settings$conf_level, type)[[which]])
  }
  by_level <- function(read) stats::setNames(lapply(run$levels, read), s)
  structure(
    list2DF(list(
      s = s, sample_estimate = field("sample_estimate"), estimate = field("estimate"),
      stderr = field("stderr"), statistic = field("statistic"), p.value = field("p.value"),
      conf.low = end("wald", "low"), conf.high = end("wald", "high"),
      conservative.low = end("conservative", "low"),
      conservative.high = end("conservative", "high"),
      reliable = column(function(level) level$diagnostics$reliable, logical(1L))
    )),
    class = c("scca_path", "data.frame"),
    selected = by_level(function(level) selected_positions(level$core$steps, input)),
    diagnostics = by_level(function(level) level$diagnostics),
    data.name = data_name, data = describe_input(input), settings = run$settings,
    format_version = format_version
  )
}

path_problems <- function(path) {
  diagnostics <- attr(path, "diagnostics")[as.character(path$s)]
  unique(unlist(lapply(diagnostics, `[[`, "problems")))
}

# Reads as " at s = 2, 5 to 9".
unreliable_levels <- function(path) {
  s <- sort(unique(path$s[!path$reliable]))
  runs <- split(s, s - seq_along(s))
  ranges <- vapply(runs, function(run) paste(unique(range(run)), collapse = " to "), "")
  paste(" at s =", toString(ranges))
}
