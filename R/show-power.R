#' Print and plot a simulation
#'
#' Shows how often each test rejected, or how its estimates were spread.
#' [sccatest-glossary] defines the terms.
#'
#' @param x A result of [scca_power()].
#' @param type A string. `"power"` draws the share of data sets in which a test rejected,
#'   with two Monte Carlo standard errors on either side. It is drawn against the first of
#'   `tau`, `n`, `p`, `breadth` and `s` that varies. `"estimates"` draws a histogram of the
#'   one-step estimates for each setting, with the true values dashed.
#' @param digits A whole number: how many digits to show.
#' @param col A vector of colours, one for each curve or histogram.
#' @param ... Graphical arguments, such as `main` and `xlim`.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' power <- scca_power(200, 10, "A1", c(0.3, 0.8), s = 3, replicates = 40, orderings = 1)
#' plot(power, "estimates")
#' @export
plot.scca_power <- function(x, type = c("power", "estimates"), ..., col = NULL) {
  type <- check_choice(type, "type", c("power", "estimates"))
  if (is.null(attr(x, "alpha")) || nrow(x) == 0L) {
    abort(
      "`x` has lost columns or all rows of its simulation.",
      "Plot the result of scca_power() itself."
    )
  }
  plot_type <- if (type == "power") plot_power else plot_estimates
  plot_type(x, col %||% unname(plot_colours), ...)
  invisible(x)
}

power_keys <- c("tau", "n", "p", "breadth", "s", "model", "method")

varying_keys <- function(frame) {
  Filter(function(key) length(unique(frame[[key]])) > 1L, power_keys)
}

# Splits by these columns, under names such as "A1, s = 3".
split_by_keys <- function(frame, keys, otherwise) {
  parts <- lapply(keys, function(key) {
    if (is.character(frame[[key]])) frame[[key]] else paste(key, "=", frame[[key]])
  })
  labels <- if (length(keys) > 0L) do.call(paste, c(parts, sep = ", ")) else otherwise
  split(frame, factor(labels, unique(labels)))
}

plot_power <- function(power, colours, ...) {
  frame <- plain_frame(power)
  numbers <- Filter(function(key) is.numeric(frame[[key]]) && !anyNA(frame[[key]]), power_keys)
  across <- c(intersect(varying_keys(frame), numbers), "tau")[1L]
  curves <- split_by_keys(frame, setdiff(varying_keys(frame), across), frame$method[1L])
  colours <- rep_len(colours, length(curves))
  symbols <- rep_len(c(19, 17, 15, 18, 1, 2), length(curves))
  labels <- c(
    tau = if (all(frame$model == "broad")) "True correlation" else "True root-Pillai trace",
    n = "Samples", p = "Variables in each table",
    breadth = "Related variables in each table", s = "Variables selected, s"
  )
  draw(graphics::plot, list(
    x = range(frame[[across]]), y = c(0, 1), type = "n", las = 1, xlab = labels[[across]],
    ylab = "Share rejected"
  ), ...)
  graphics::abline(h = attr(power, "alpha"), lty = 2, col = "grey50")
  for (k in seq_along(curves)) {
    curve <- curves[[k]][order(curves[[k]][[across]]), ]
    at <- curve[[across]]
    graphics::lines(at, curve$rejected, type = "o", pch = symbols[k], col = colours[k])
    graphics::segments(
      at, curve$rejected - 2 * curve$mc_error, at, curve$rejected + 2 * curve$mc_error,
      col = colours[k]
    )
  }
  starts_high <- any(frame$rejected[frame[[across]] <= stats::median(frame[[across]])] > 0.75)
  graphics::legend(
    if (starts_high) "right" else "topleft", names(curves),
    pch = symbols, col = colours, lty = 1, bty = "n", cex = 0.9
  )
}

plot_estimates <- function(power, colours, ...) {
  kept <- plain_frame(power)[intersect(power_keys, names(power))]
  each <- merge(attr(power, "estimates"), kept, sort = FALSE)
  each <- each[each$method == "one_step", ]
  if (nrow(each) == 0L) {
    abort("Only the one-step method has estimates.", "Add \"one_step\" to `methods`.")
  }
  target <- attr(power, "target")
  curves <- split_by_keys(each, varying_keys(each), "one-step estimates")
  truths <- vapply(curves, function(curve) curve$tau[1L], numeric(1L))^(1 + (target == "pillai"))
  breaks <- pretty(c(each$estimate, truths), 40L)
  bars <- lapply(curves, function(curve) graphics::hist(curve$estimate, breaks, plot = FALSE))
  colours <- rep_len(colours, length(curves))
  fills <- grDevices::adjustcolor(colours, 0.55)
  draw(graphics::plot, list(
    x = range(breaks), y = with_headroom(c(0, unlist(lapply(bars, `[[`, "counts"))), 0.3),
    type = "n", las = 1,
    xlab = paste("Estimate of the maximal", targets[[target]]), ylab = "Replicates"
  ), ...)
  Map(graphics::lines, bars, col = fills, border = "white")
  graphics::abline(v = truths, lty = 2, col = colours)
  graphics::legend(
    "topright", names(curves),
    fill = fills, border = NA, bg = "white", box.lty = 0, inset = 0.01,
    cex = 0.9
  )
}

#' @rdname plot.scca_power
#' @export
print.scca_power <- function(x, digits = 3, ...) {
  if (!is.null(attr(x, "alpha"))) {
    print_title(paste0("Share of simulated data sets rejected at level ", attr(x, "alpha")))
  }
  shown <- plain_frame(x)
  shares <- intersect(c("rejected", "mc_error"), names(shown))
  shown[shares] <- lapply(shown[shares], fixed, digits)
  print_frame(shown, digits)
  invisible(x)
}
