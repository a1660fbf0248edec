#' Print, plot and tidy a replication
#'
#' These functions set the findings in the new samples beside the original ones.
#' [sccatest-glossary] defines the terms.
#'
#' @param x A result of [scca_replicate()].
#' @param digits A whole number: how many digits to show.
#' @param type A string. `"relations"` sets each relation's new correlation and its
#'   interval beside the original one. `"pairs"` sets each pair's two correlations
#'   against each other, and is the default where no relation was tried.
#' @param what A string: the `"pairs"` or the `"relations"`.
#' @param conf.level A number between 0 and 1: the confidence level of the relations' intervals.
#' @param ... Graphical arguments for `plot()`, such as `main`.
#' @return `tidy()` and `glance()` return data frames, and `plot()` invisibly returns
#'   the one that it draws. In `glance()`, `correlation` and its interval are those of
#'   the first relation, and `same_sign` is the share of the pairs that kept their
#'   sign. `print()` returns `x`.
#' @examples
#' set.seed(1)
#' x <- scca_example$x
#' y <- scca_example$y
#' again <- scca_replicate(scca(x[1:300, ], y[1:300, ]), x[301:400, ], y[301:400, ])
#' plot(again)
#' tidy(again, "relations")
#' glance(again)
#' @export
print.scca_replication <- function(x, digits = 3, ...) {
  print_title(x$method)
  print_study(x)
  cat("\n")
  if (has_relations(x)) {
    print_answer(x, digits, "Does the first relation hold?")
    print_replicated_relations(x, max(digits - 1L, 1L))
  } else {
    cat("The fit has no relations, so only its pairs were tried.\n")
  }
  print_replicated_pairs(x, max(digits - 1L, 1L))
  if (!x$diagnostics$reliable) print_verdict(x$diagnostics$problems)
  invisible(x)
}

print_replicated_relations <- function(fit, digits) {
  frame <- utils::head(fit$relations, 10L)
  shown <- data.frame(
    relation = frame$relation, original = fixed(frame$original, digits),
    correlation = fixed(frame$correlation, digits),
    interval = paste(fixed(frame$conf.low, digits), "to", fixed(frame$conf.high, digits)),
    p.value = vapply(frame$p.value, format.pval, "", digits),
    holds = ifelse(is_shown(frame$p.value, fit$settings$conf_level), "yes", "not shown")
  )
  names(shown)[4L] <- paste0(format(100 * fit$settings$conf_level), "% interval")
  print_frame(shown, digits)
  absent <- c(x = frame$absent_x[1L], y = frame$absent_y[1L])
  absent <- absent[absent > 0]
  if (length(absent) > 0L) {
    tables <- table_labels(fit)[names(absent)]
    shares <- paste(vapply(absent, percent, ""), "of the weight in", tables)
    print_text(indent = 2L, paste0(
      "Absent or rare variables carried ", listing(shares, quote = identity),
      " of the first relation."
    ))
  }
}

same_sign_share <- function(pairs) {
  if (nrow(pairs) > 0L) mean(pairs$original * pairs$correlation > 0) else NA_real_
}

print_replicated_pairs <- function(fit, digits) {
  tested <- nrow(fit$pairs)
  print_text(exdent = 2L, paste0(
    "Do the pairs hold? ",
    if (tested == 0L) {
      "There is no significant pair to test."
    } else {
      paste0(
        "Of ", big(tested), " tested, ", percent(same_sign_share(fit$pairs)),
        " kept their sign, and ", big(fit$significant_pairs),
        if (fit$significant_pairs == 1L) " is" else " are",
        " significant again at a false discovery rate of ", fit$settings$fdr, "."
      )
    },
    if (fit$absent_pairs > 0L) {
      paste0(" Absent or rare variables left ", big(fit$absent_pairs), " untested.")
    },
    if (tested > 0L) " The strongest:"
  ))
  columns <- c("variable_x", "variable_y", "original", "correlation", "q.value")
  if (tested > 0L) print_frame(with_table_labels(utils::head(fit$pairs[columns], 5L), fit), digits)
  reversed <- reversed_variables(fit$pairs, fit$data$subjects)
  if (length(reversed) > 0L) {
    print_text(indent = 2L, paste0(
      "Every pair of ", listing(shorten(reversed), 6L), " clearly has the opposite sign. Check ",
      "that both cohorts code ", if (length(reversed) == 1L) "it" else "them",
      " alike, as by counting the same allele."
    ))
  }
}

# Without any true correlation, so few replications name a variable as reversed.
chance_of_reversal <- 0.01

# The variables whose `pairs` have all turned, and in the median clearly so. A partner that only
# follows such a variable with more pairs is not named.
reversed_variables <- function(pairs, subjects) {
  z <- -sign(pairs$original) * fisher_z(pairs$correlation) * sqrt(max(subjects - 3, 0))
  names <- pairs[c("variable_x", "variable_y")]
  least <- stats::qnorm(1 - chance_of_reversal / max(1L, sum(lengths(lapply(names, unique)))))
  # For each pair and side: if that variable is reversed, the count of its pairs, or else 0.
  counts <- lapply(names, function(variable) {
    stats::ave(z, variable, FUN = \(own) length(own) * (all(own > 0) && stats::median(own) > least))
  })
  leads <- Map(function(own, other) own > 0 & own >= other, counts, rev(counts))
  unique(unlist(Map(`[`, names, leads), use.names = FALSE))
}

#' @rdname print.scca_replication
#' @export
plot.scca_replication <- function(x, type = c("relations", "pairs"), ...) {
  if (missing(type) && !has_relations(x)) type <- "pairs"
  type <- check_choice(type, "type", c("relations", "pairs"))
  if (type == "relations" && !has_relations(x)) {
    abort("No relation was tried, because the fit had none.", "Set `type = \"pairs\"`.")
  }
  if (type == "pairs") plot_replicated_pairs(x, ...) else plot_replicated_relations(x, ...)
  invisible(x[[type]])
}

plot_replicated_relations <- function(fit, ...) {
  frame <- fit$relations
  holds <- is_shown(frame$p.value, fit$settings$conf_level)
  title <- paste(sum(holds), "of", counted(nrow(frame), "relation"), "held")
  draw_correlations(frame, frame$conf.high, holds, list(ylab = "Correlation", main = title), ...)
  graphics::points(
    seq_len(nrow(frame)) - 0.2, frame$original,
    pch = 17, col = plot_colours[["orange"]]
  )
  graphics::legend(
    "top", c("original", "new, held", "new, not shown"),
    pch = c(17, 19, 1), col = c(plot_colours[c("orange", "blue")], "grey45"), bty = "n",
    horiz = TRUE, cex = 0.85
  )
}

plot_replicated_pairs <- function(fit, ...) {
  # The significant pairs come first, and are drawn on top.
  pairs <- fit$pairs[rev(seq_len(nrow(fit$pairs))), ]
  again <- pairs$q.value <= fit$settings$fdr
  colours <- c("grey60", plot_colours[["blue"]])
  limits <- c(-1, 1) * max(abs(c(pairs$original, pairs$correlation)), 0.1)
  drawn <- draw(graphics::plot, list(
    x = pairs$original, y = pairs$correlation, xlim = limits, ylim = with_headroom(limits, 0.1),
    pch = 19, cex = if (nrow(pairs) > 500L) 0.4 else 0.9, las = 1,
    col = grDevices::adjustcolor(colours, 0.6)[1L + again], xlab = "Original correlation",
    ylab = "Correlation in the new samples",
    main = paste(big(sum(again)), "of", counted(nrow(pairs), "pair"), "significant again")
  ), ...)
  graphics::abline(h = 0, col = "grey45")
  graphics::segments(limits[1L], limits[1L], limits[2L], limits[2L], col = "grey45", lty = 2)
  graphics::legend(
    "topleft", c("significant again", "not shown"),
    pch = 19, col = rep_len(drawn$col, nrow(pairs))[match(c(TRUE, FALSE), again)], bty = "n",
    cex = 0.85
  )
}

#' @rdname print.scca_replication
#' @export
tidy.scca_replication <- function(x, what = c("pairs", "relations"), ...,
                                  conf.level = x$settings$conf_level) {
  frame <- x[[check_choice(what, "what", c("pairs", "relations"))]]
  levels <- c(check_probability(conf.level, "conf.level"), x$settings$conf_level)
  if (!is.null(frame$conf.low) && levels[1L] != levels[2L]) {
    # The intervals are symmetric in Fisher's z. Format 4 lacks their degrees of freedom.
    quantiles <- stats::qt((1 + levels) / 2, max(x$unit_df %||% (x$data$subjects - 1), 1))
    centre <- fisher_z(frame$correlation)
    ends <- c("conf.low", "conf.high")
    frame[ends] <- lapply(frame[ends], function(end) {
      tanh(centre + (atanh(end) - centre) * quantiles[1L] / quantiles[2L])
    })
  }
  frame
}

#' @rdname print.scca_replication
#' @export
glance.scca_replication <- function(x, ...) {
  data.frame(
    lapply(x$relations[c("correlation", "p.value", "conf.low", "conf.high")], `[`, 1L),
    x[c("significant_relations", "significant_pairs")],
    tested_pairs = nrow(x$pairs), same_sign = same_sign_share(x$pairs),
    reliable = x$diagnostics$reliable, x$settings[c("resamples", "compare")],
    subjects = x$data$subjects, nobs = x$data$samples
  )
}
