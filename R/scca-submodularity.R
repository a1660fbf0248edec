#' Check for diminishing returns
#'
#' A greedy search comes near the best set when the function it maximises is
#' submodular: an element adds no more to a set than to a subset of it. This is
#' the paper's check of that for the root-Pillai trace. It draws a set of `size`
#' variables from each block, and takes the first `nested` of each as the
#' subset. For random pairs of other variables it then compares what the pair
#' adds to the subset and to the set. Few negative differences mean that the
#' trace is close to submodular.
#'
#' @inheritParams sccatest
#' @param size A whole number: the variables of each block in the larger set.
#' @param nested A whole number below `size`: those in the smaller set.
#' @param draws A whole number: how many pairs to try.
#' @return A list of class `"scca_submodularity"`: the vector `differences`, the
#'   data frame `draws` (`variable_x`, `variable_y`, `gain_nested`, `gain_full`,
#'   `difference`), and `set`, the positions of the larger set in each block.
#' @examples
#' set.seed(1)
#' check <- scca_submodularity(scca_example$x, scca_example$y)
#' check
#' plot(check)
#' @export
scca_submodularity <- function(x, y, size = 6, nested = 5, draws = 100,
                               covariates = NULL, transform = c("none", "rank"),
                               na.action = na.fail, assay = NULL,
                               threads = getOption("sccatest.threads", 2),
                               progress = interactive(), ..., data = NULL) {
  check_dots(...)
  size <- check_count(size, "size", least = 2L)
  nested <- check_count(nested, "nested")
  draws <- check_count(draws, "draws")
  check_memory(100 * draws, paste0("`draws = ", big(draws), "`"), "Ask for fewer")
  if (nested >= size) reject("nested", paste0("below `size` (", size, ")"), nested)
  input <- read_input(
    x, y, covariates, transform, na.action, assay, new_engine(threads, progress),
    data = data
  )
  most <- min(input$widths - 1L, input$n - 3L)
  if (size > most) {
    abort(
      paste0(
        "`size = ", size, "` needs ", size + 1, " usable columns in each block and ", size + 3,
        " rows. `x` has ", input$widths[["x"]], ", `y` has ", input$widths[["y"]],
        ", and the rows are ", describe_rows(input), "."
      ),
      if (most >= 2L) {
        paste0("Set `size` to at most ", most, ".")
      } else {
        "Use more variables or samples."
      }
    )
  }
  warn_if_any_perfect(input)

  set <- lapply(input$widths, sample.int, size = size)
  added <- Map(function(width, taken) {
    seq_len(width)[-taken][sample.int(width - size, draws, replace = TRUE)]
  }, input$widths, set)
  gains <- with_progress(input$engine, "Drawing", function(engine) {
    pair_gains(input, set, added, c(nested, size), engine$report)
  })
  differences <- gains[1L, ] - gains[2L, ]
  structure(class = "scca_submodularity", list(
    differences = differences,
    draws = data.frame(
      variable_x = usable_labels(input$x, added$x), variable_y = usable_labels(input$y, added$y),
      gain_nested = gains[1L, ], gain_full = gains[2L, ], difference = differences
    ),
    set = Map(user_positions, input[c("x", "y")], set),
    data.name = name_data(substitute(x), substitute(y)),
    data = describe_input(input),
    settings = list(size = size, nested = nested),
    format_version = format_version
  ))
}

# What each added pair (in columns) gives the first `sizes` of the set (in rows).
pair_gains <- function(input, set, added, sizes, report) {
  traces <- function(x = NULL, y = NULL) {
    vapply(sizes, function(size) {
      data <- engine_data(input, c(set$x[seq_len(size)], x), c(set$y[seq_len(size)], y))
      sqrt(core_fit(data, TRUE, input$engine)$pillai)
    }, numeric(1L))
  }
  before <- traces()
  vapply(seq_along(added$x), function(k) {
    report(k / length(added$x))
    traces(added$x[k], added$y[k]) - before
  }, numeric(length(sizes)))
}

#' Print and plot a check for diminishing returns
#'
#' @param x A result of [scca_submodularity()].
#' @param digits A whole number: the digits to show.
#' @param ... Graphical arguments for [hist()], such as `main`, `col` and `breaks`.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' plot(scca_submodularity(scca_example$x, scca_example$y, size = 10))
#' @export
plot.scca_submodularity <- function(x, ...) {
  draw(graphics::hist, list(
    x = x$differences, breaks = 20, xlim = range(0, pretty(x$differences, 20)),
    col = plot_colours[["sky"]], border = "white", las = 1,
    xlab = "Gain for the subset less gain for the set", ylab = "Pairs",
    main = paste("Sets of", x$settings$nested, "and", x$settings$size)
  ), ...)
  graphics::abline(v = 0, lty = 2)
  invisible(x)
}

#' @rdname plot.scca_submodularity
#' @export
print.scca_submodularity <- function(x, digits = 3, ...) {
  print_title("Diminishing returns of the root-Pillai trace")
  print_data(x$data.name, x$data)
  print_text(paste0(
    sum(x$differences < 0), " of ", counted(length(x$differences), "pair"),
    " added more to a set of ", x$settings$size, " than to its subset of ", x$settings$nested,
    ". For a submodular function none would."
  ))
  cat("\nGain for the subset less gain for the set:\n")
  print(round(stats::quantile(x$differences), digits))
  invisible(x)
}
