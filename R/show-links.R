#' Print, plot and tidy the links between tables
#'
#' The plot is a network with a point for each table. A line joins two tables whose link is
#' significant after Holm's adjustment. It is labelled with the correlation of their first
#' relation, and is thicker the stronger that is. A dotted line joins two tables that could not be
#' analysed together. [sccatest-glossary] defines the terms.
#'
#' @param x A result of [scca_tables()].
#' @param digits A whole number: how many digits to show.
#' @param ... For `plot()`, graphical arguments such as `main`. The others do not use it.
#' @return `plot()` invisibly returns the links that it drew, and `print()` returns `x`.
#'   `tidy()` returns all links, and `glance()` one row about them.
#' @examples
#' set.seed(1)
#' x <- scca_example$x[1:100, ]
#' links <- scca_tables(list(a = x[, 1:5], b = x[, 6:10], c = x[, 51:55]), resamples = 255)
#' plot(links)
#' tidy(links)
#' @export
plot.scca_tables <- function(x, ...) {
  names <- table_names(x)
  angles <- pi / 2 - 2 * pi * (seq_along(names) - 1L) / length(names)
  places <- cbind(cos(angles), sin(angles))
  links <- significant_links(x)
  failed <- x$links[!is.na(x$links$note), ]
  local_par(mar = c(2.5, 1, 3, 1))
  drawn <- draw(graphics::plot, list(
    col = plot_colours[["blue"]],
    x = c(-1.6, 1.6), y = c(-1.15, 1.15), type = "n", axes = FALSE, asp = 1, xlab = "", ylab = "",
    main = paste(nrow(links), "of", nrow(x$links) - nrow(failed), "links are significant")
  ), ...)
  place <- function(tables) places[match(tables, names), , drop = FALSE]
  if (nrow(failed) > 0L) {
    ends <- cbind(place(failed$table_x), place(failed$table_y))
    graphics::segments(ends[, 1L], ends[, 2L], ends[, 3L], ends[, 4L], col = "grey60", lty = 3)
    graphics::legend("topleft", "not analysed", col = "grey60", lty = 3, bty = "n", cex = 0.8)
  }
  from <- place(links$table_x)
  to <- place(links$table_y)
  graphics::segments(
    from[, 1L], from[, 2L], to[, 1L], to[, 2L],
    col = plot_colours[["sky"]], lwd = 1 + 6 * pmax(links$correlation, 0, na.rm = TRUE)^2
  )
  if (any(!is.na(links$correlation))) {
    # Off the middle, where the longest lines all cross.
    labels <- 0.58 * from + 0.42 * to
    graphics::points(labels, pch = 19, cex = 3.2, col = "white")
    graphics::text(labels, fixed(links$correlation, 2L), cex = 0.8)
    graphics::mtext("Each number is the held-out correlation of the first relation.", 1L, cex = 0.8)
  }
  graphics::points(places, pch = 19, cex = 2, col = drawn$col)
  sides <- ifelse(abs(places[, 1L]) < 0.2, 2 + sign(places[, 2L]), 3 + sign(places[, 1L]))
  graphics::text(places, shorten(names, 20L), pos = sides, offset = 0.8, xpd = TRUE)
  invisible(links)
}

table_names <- function(result) unique(c(result$links$table_x, result$links$table_y))

significant_links <- function(result) {
  links <- result$links
  plain_frame(links[which(is_shown(links$p.adjusted, result$settings$conf_level)), ])
}

# The printout lists at most so many links, to keep to one screen.
printed_links <- 12L

#' @rdname plot.scca_tables
#' @export
print.scca_tables <- function(x, digits = 3, ...) {
  links <- x$links
  print_title(x$method)
  print_names("tables:", shorten(table_names(x)))
  analysed <- is.na(links$note)
  parts <- Map(function(fit, x, y) {
    study_part(fit$data, fit$left_out, c(x = shorten(x), y = shorten(y)))
  }, x$fits[analysed], links$table_x[analysed], links$table_y[analysed])
  compare <- x$fits[analysed][[1L]]$settings$compare
  print_preparation(parts, compare, "for", "each fit's $left_out")
  cat("\n")
  print_text(exdent = 2L, paste0(
    "Which tables are related? ", nrow(significant_links(x)), " of ", sum(analysed),
    if (all(analysed)) " links," else " links that could be analysed,", " at the ",
    format(100 * (1 - x$settings$conf_level)), "% level after Holm's adjustment",
    if (nrow(links) > printed_links) paste0(". The first ", printed_links, " rows of $links"), ":"
  ))
  shown <- utils::head(links[order(links$p.adjusted, -links$correlation), ], printed_links)
  measured <- !is.na(shown$correlation)
  shown$correlation[measured] <- rounded(shown$correlation[measured], max(digits - 1L, 1L))
  print_frame(shown[setdiff(names(shown), c("p.value", "note"))], max(digits - 1L, 1L))
  for (note in utils::head(unique(links$note[!analysed]), 3L)) {
    failed <- listing(shorten(names(x$fits)[links$note %in% note]), quote = identity)
    print_text(paste0("not analysed: ", failed, ". ", note), exdent = 2L)
  }
  if (!x$diagnostics$reliable) {
    flagged <- names(Filter(function(fit) isFALSE(fit$diagnostics$reliable), x$fits))
    print_verdict(x$diagnostics$problems, paste(" for", listing(flagged, quote = identity)))
  }
  invisible(x)
}

#' @rdname plot.scca_tables
#' @export
tidy.scca_tables <- function(x, ...) x$links

#' @rdname plot.scca_tables
#' @export
glance.scca_tables <- function(x, ...) {
  data.frame(
    tables = length(table_names(x)), links = nrow(x$links),
    significant_links = nrow(significant_links(x)), p.value = min(x$links$p.adjusted, na.rm = TRUE),
    reliable = x$diagnostics$reliable, resamples = x$settings$resamples
  )
}
