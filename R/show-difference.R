#' Print, plot and tidy a difference between groups
#'
#' The plot sets each listed pair's correlation in one group against that in the other.
#' Pairs with the same correlation would lie on the diagonal. The significant ones are
#' filled, and the strongest few are named. [sccatest-glossary] defines the terms.
#'
#' @param x A result of [scca_difference()].
#' @param digits A whole number: how many digits to show.
#' @param what A string: the `"pairs"`, the `"comparisons"` or the `"groups"`.
#' @param ... For `plot()`, graphical arguments such as `main`. The others do not use it.
#' @return `plot()` invisibly returns the pairs that it drew, and `print()` returns `x`.
#'   `tidy()` returns a data frame of the result, and `glance()` one row about it all.
#' @examples
#' set.seed(1)
#' difference <- scca_difference(scca_example$x, scca_example$y, rep(1:2, 200), resamples = 255)
#' plot(difference)
#' tidy(difference, "comparisons")
#' glance(difference)
#' @export
plot.scca_difference <- function(x, ...) {
  pairs <- x$pairs
  significant <- pairs$q.value <= x$settings$fdr
  comparison <- paste(pairs$group_1, "against", pairs$group_2)
  several <- length(unique(comparison)) > 1L
  key <- colour_key(if (several) comparison, most = 34L)
  across <- shorten(c(pairs$group_1[1L], pairs$group_2[1L]))
  if (several) across <- c("the first group", "the second group")
  draw(graphics::plot, list(
    x = pairs$correlation_1, y = pairs$correlation_2, xlim = c(-1, 1), ylim = c(-1, 1), las = 1,
    pch = ifelse(significant, 19, 1), col = key$col,
    xlab = paste("Correlation in", across[1L]), ylab = paste("Correlation in", across[2L]),
    main = if (any(significant)) {
      paste(counted(x$significant_pairs, "pair"), "with a significant difference")
    } else {
      "The largest differences (none is significant)"
    },
    panel.first = quote(graphics::abline(0, 1, h = 0, v = 0, col = "grey80"))
  ), ...)
  named <- utils::head(pairs, named_pairs)
  graphics::text(named$correlation_1, named$correlation_2, pos = 3L, cex = 0.8)
  names <- paste(shorten(named$variable_x, 24L), "and", shorten(named$variable_y, 24L))
  graphics::legend("bottomleft", paste0(seq_along(names), ": ", names), bty = "n", cex = 0.7)
  if (several) {
    graphics::legend(
      "topright", key$legend$legend,
      col = key$legend$col, pch = 19, bty = "n", cex = 0.7
    )
  }
  invisible(pairs)
}

# The plot and the printout name this many pairs.
named_pairs <- 5L

# The `pairs`, with their correlation in each of the `groups` that they compare, under its name.
pairs_by_group <- function(pairs, groups) {
  groups <- intersect(groups, c(pairs$group_1, pairs$group_2))
  columns <- lapply(groups, function(group) {
    own <- ifelse(pairs$group_1 == group, pairs$correlation_1, pairs$correlation_2)
    ifelse(pairs$group_1 == group | pairs$group_2 == group, fixed(own, 2L), "")
  })
  names(columns) <- shorten(groups, 12L)
  list2DF(c(pairs[c("variable_x", "variable_y")], columns, pairs["q.value"]))
}

# The printout mentions groups whose shares of zeros differ by more than the first number, or whose
# depth, spread or samples per subject differ by more than the second as a factor.
notable_zeros <- 0.05
notable_factor <- 1.3

# A sentence for each way in which the `groups` were not measured alike.
describe_measurement <- function(groups, labels) {
  far_apart <- function(values) max(values) > notable_factor * min(values)
  contrast <- function(values, sentence, show, notable = far_apart(values)) {
    if (length(values) > 0L && isTRUE(notable)) {
      ends <- c(which.max(values), which.min(values))
      shown <- paste(vapply(values[ends], show, ""), "in group", shorten(groups$group[ends]))
      paste0(sentence, " ", shown[1L], ", against ", shown[2L], ".")
    }
  }
  rounded <- function(value) big(signif(value, 2L))
  by_table <- lapply(c("x", "y"), function(side) {
    of <- function(name) groups[[paste0(name, "_", side)]]
    start <- paste0("In ", labels[[side]], ", the ")
    depth <- contrast(of("depth"), paste0(start, "typical total count is"), rounded)
    c(
      contrast(
        of("zeros"), paste0(start, "share of values that are zero or missing is"), percent,
        diff(range(of("zeros"))) > notable_zeros
      ),
      depth %||% contrast(of("spread"), paste0(start, "typical standard deviation is"), rounded)
    )
  })
  visits <- groups$samples / groups$subjects
  c(unlist(by_table), contrast(visits, "The mean count of a subject's samples is", rounded))
}

#' @rdname plot.scca_difference
#' @export
print.scca_difference <- function(x, digits = 3, ...) {
  groups <- x$groups
  sizes <- paste0(shorten(groups$group), " (", groups$samples, ifelse(
    groups$subjects < groups$samples, paste(" samples of", groups$subjects, "subjects"), " samples"
  ), ")")
  print_title(x$method)
  print_text(paste("data:", x$data.name), exdent = 2L)
  print_names("groups:", sizes)
  if (isTRUE(x$omitted > 0L)) print_text(paste("not usable:", counted(x$omitted, "sample")))
  left_out <- split(x$left_out, factor(x$left_out$group, names(x$data)))
  labels <- table_labels(x)
  print_preparation(Map(study_part, x$data, left_out, list(labels)), x$settings$compare, "in group")
  cat("\n")
  print_answer(x, digits, "Do the correlations differ?")
  if (nrow(x$comparisons) > 1L) {
    print_frame(utils::head(x$comparisons[order(x$comparisons$p.value), -3L], 6L), digits)
  }
  count <- x$significant_pairs
  print_text(exdent = 2L, paste0(
    "For which variables? ", if (count == 0) "No single pair" else counted(count, "pair"),
    " at a false discovery rate of ", x$settings$fdr, ". The largest differences:"
  ))
  pairs <- pairs_by_group(utils::head(x$pairs, named_pairs), groups$group)
  print_frame(with_table_labels(pairs, x), max(digits - 1L, 1L))
  unlike <- if (shows_relation(x)) describe_measurement(groups, labels)
  if (length(unlike) > 0L) {
    print_text(exdent = 2L, paste0(
      "The measurement may be the cause. ", paste(unlike, collapse = " "),
      " Noisier values have weaker correlations, which counts as a difference too."
    ))
  }
  if (!x$diagnostics$reliable) print_verdict(x$diagnostics$problems)
  invisible(x)
}

#' @rdname plot.scca_difference
#' @export
tidy.scca_difference <- function(x, what = c("pairs", "comparisons", "groups"), ...) {
  x[[check_choice(what, "what", c("pairs", "comparisons", "groups"))]]
}

#' @rdname plot.scca_difference
#' @export
glance.scca_difference <- function(x, ...) {
  data.frame(
    x[c("p.value", "significant_pairs")],
    groups = nrow(x$groups), reliable = x$diagnostics$reliable,
    x$settings[c("resamples", "compare")], nobs = sum(x$groups$samples)
  )
}
