#' Print and plot a path
#'
#' The plot shows the result for each number of selected variables. Results that are not
#' reliable are drawn as crosses. [sccatest-glossary] defines the terms.
#'
#' @param x A result of [scca_path()].
#' @param type A string. `"estimate"` draws the one-step estimates and their
#'   Wald intervals beside the sample trace, which selection inflates.
#'   `"statistic"` draws the z-scores, with the line above which they are significant at 5%.
#' @param digits A whole number: how many digits to show.
#' @param ... Graphical arguments, such as `main`, `col` and `ylim`.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' plot(scca_path(scca_example$x, scca_example$y))
#' @export
plot.scca_path <- function(x, type = c("estimate", "statistic"), ...) {
  type <- check_choice(type, "type", c("estimate", "statistic"))
  if (!is_whole_path(x)) {
    abort("`x` has lost columns or all rows of its path.", "Plot the result of scca_path() itself.")
  }
  settings <- attr(x, "settings")
  estimates <- type == "estimate"
  limit <- if (estimates) 0 else stats::qnorm(0.95)
  heights <- if (estimates) c(x$sample_estimate, x$conf.low, x$conf.high) else x$statistic
  drawn <- draw(graphics::plot, list(
    x = x$s, y = x[[type]], pch = ifelse(x$reliable, 19, 4), las = 1, xaxt = "n",
    col = ifelse(x$reliable, plot_colours[["blue"]], plot_colours[["vermilion"]]),
    ylim = with_headroom(c(0, limit, heights), 0.3), xlab = "Variables selected in each table, s",
    ylab = if (estimates) paste("Maximal", targets[[settings$target]]) else "Test statistic, z"
  ), ...)
  if (!"xaxt" %in% ...names()) graphics::axis(1, whole_breaks(x$s))
  graphics::abline(h = limit, lty = 2, col = "grey50")
  if (estimates) {
    graphics::segments(x$s, x$conf.low, x$s, x$conf.high, col = drawn$col)
    graphics::points(x$s, x$sample_estimate, pch = 2)
  }
  rows <- match(c(TRUE, FALSE), x$reliable)
  main <- paste0("one-step estimate, ", format(100 * settings$conf_level), "% interval")
  key <- data.frame(
    label = c(
      if (estimates) main else "z", "not reliable", if (estimates) "sample trace" else "5% limit"
    ),
    pch = c(rep_len(drawn$pch, nrow(x))[rows], if (estimates) 2 else NA),
    col = c(rep_len(drawn$col, nrow(x))[rows], "black"),
    lty = c(0, 0, if (estimates) 0 else 2)
  )[c(!is.na(rows), TRUE), ]
  graphics::legend(
    "topleft", key$label,
    pch = key$pch, col = key$col, lty = key$lty, bty = "n", cex = 0.9
  )
  invisible(x)
}

path_columns <- c(
  "s", "sample_estimate", "estimate", "stderr", "statistic", "p.value",
  "conf.low", "conf.high", "reliable"
)

# Subsetting a data frame keeps its class, but not always the rest.
is_whole_path <- function(path) {
  nrow(path) > 0L && all(path_columns %in% names(path)) && !is.null(attr(path, "settings"))
}

#' @rdname plot.scca_path
#' @export
print.scca_path <- function(x, digits = 3, ...) {
  if (!is_whole_path(x)) {
    print(plain_frame(x), digits = digits, ...)
    return(invisible(x))
  }
  settings <- attr(x, "settings")
  print_title("Stabilized one-step tests for each number of selected variables")
  print_data(attr(x, "data.name"), attr(x, "data"))
  cat(
    sep = "", "maximal ", targets[[settings$target]],
    ", with ", format(100 * settings$conf_level),
    "% Wald intervals; ", counted(settings$orderings, "ordering"), "\n\n"
  )
  shown <- plain_frame(x)[path_columns]
  decimals <- setdiff(path_columns, c("s", "statistic", "p.value", "reliable"))
  shown[decimals] <- lapply(shown[decimals], fixed, digits)
  shown$statistic <- fixed(x$statistic, 2L)
  shown$p.value <- vapply(x$p.value, format.pval, "", digits = 2L)
  names(shown)[2L] <- "sample"
  print_frame(shown, digits)
  cat("\n")
  print_verdict(path_problems(x), unreliable_sparsities(x))
  invisible(x)
}
