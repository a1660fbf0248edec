#' Plot an analysis
#'
#' Draws the relations, the variables or the pairs that [scca()] found.
#' [sccatest-glossary] defines the terms.
#'
#' @param x A result of [scca()].
#' @param type A string that says what to draw:
#' \describe{
#'   \item{`"pairs"`}{A clustered heat map of the correlations among the variables
#'     of the strongest significant pairs, up to 30 of each table. Dots mark the
#'     significant pairs. If no pair is significant, it shows the ten strongest.}
#'   \item{`"relations"`}{Each relation's correlation in held-out subjects, with its lower
#'     limit.}
#'   \item{`"loadings"`}{The loadings of a relation's leading members, up to twelve of each table.
#'     For a table without members, it shows the leading variables as open bars.}
#'   \item{`"scores"`}{The two held-out scores of a `relation`, with a point for each sample. Look
#'     for a relation that rests on a few samples, or on a group. If you name no relation, it shows
#'     the first canonical scores of the few selected variables. Those are fitted on the same
#'     samples, and agree better than new ones would.}
#'   \item{`"map"`}{Two relations against each other. A sample stands at the mean of both tables'
#'     held-out scores. Lines point to the leading members, by their cross-loadings, which the
#'     upper and right axes give.}
#'   \item{`"network"`}{The strongest significant pairs, up to 70, as lines between
#'     the variables of `x` and those of `y`.}
#'   \item{`"selection"`}{How often parts of the data selected each variable.}
#'   \item{`"null"`}{Histograms of the sparse and dense statistics in the permutations and
#'     in the sign flips, with the observed values marked. If the samples' noise was evened, that
#'     dense statistic is drawn too, and the two share one p-value.}
#' }
#' @param colour For `"scores"` and `"map"`: `NULL`, or a vector with a value for each sample,
#'   or a formula such as `~ group`, to colour the points by.
#' @param data `NULL`, or the sample sheet in which that formula is evaluated.
#' @param relation `NULL`, or a whole number: the relation to show in `"loadings"`,
#'   `"scores"` or `"network"`. If you leave it out, `"loadings"` shows the first, and
#'   `"network"` the pairs of all. `"map"` takes two numbers, by default `1:2`.
#' @param col `NULL`, or colours. For `"loadings"` and `"selection"`, two colours are those of
#'   the two tables.
#' @param ... Graphical arguments, such as `main`.
#' @return Invisibly, the numbers that are drawn: a matrix for `"pairs"`, a list of the data frames
#'   `samples` and `variables` for `"map"`, and otherwise a data frame.
#' @examples
#' set.seed(1)
#' fit <- scca(scca_example$x, scca_example$y)
#' plot(fit)
#' plot(fit, "relations")
#' plot(fit, "loadings", relation = 1)
#' plot(fit, "network")
#' plot(fit, "scores", relation = 1, colour = rep(c("case", "control"), 200))
#' plot(fit, "map", relation = 1:2)
#' plot(fit, "selection")
#' plot(fit, "null")
#' @export
plot.scca_analysis <- function(x,
                               type = c(
                                 "pairs", "scores", "selection", "null", "relations", "loadings",
                                 "network", "map"
                               ),
                               colour = NULL, data = NULL, ..., relation = NULL, col = NULL) {
  type <- check_choice(type, "type", eval(formals()$type))
  if (!is.null(colour) && !type %in% c("scores", "map")) {
    abort("`colour` is for the plots of samples.", "Set `type` to \"scores\" or \"map\".")
  }
  if (!is.null(relation) && !type %in% c("scores", "loadings", "network", "map")) {
    abort(
      paste0("`relation` does not apply to `type = ", quoted(type), "`."),
      "Set `type` to \"loadings\", \"scores\", \"map\" or \"network\"."
    )
  }
  groups <- colour_groups(x, colour, data)
  plot_type <- function(...) {
    switch(type,
      pairs = plot_pairs(x, ...),
      scores = plot_analysis_scores(x, relation, groups, ...),
      selection = plot_selection(list(frequencies = selection_frame(x)), ...),
      null = plot_resampling(x, ...),
      relations = plot_relations(x, ...),
      loadings = plot_loadings(x, relation %||% 1L, ...),
      network = plot_network(x, relation, ...),
      map = plot_map(x, relation %||% 1:2, groups, ...)
    )
  }
  # `col` is named above only so that R does not take it for `colour`.
  invisible(if (is.null(col)) plot_type(...) else plot_type(..., col = col))
}

plot_analysis_scores <- function(fit, relation, groups, ..., xlab = NULL, ylab = NULL) {
  shown <- if (is.null(relation)) {
    replace(canonical_scores(fit), "title", "The selected variables, in the fitted samples")
  } else {
    relation <- check_relation(fit, relation)
    found <- relation_scores(fit)
    scores <- lapply(found$scores, function(all) all[, relation])
    list(scores = scores, label = found$label, title = relation_title(fit, relation))
  }
  axes <- paste(shown$label, "of", table_labels(fit))
  plot_scores(
    fit, ...,
    xlab = xlab %||% axes[1L], ylab = ylab %||% axes[2L], groups = groups, shown = shown
  )
}

# A value for each point: a sample, or after `compare = "between"` a subject.
colour_groups <- function(fit, colour, data) {
  if (is.null(colour)) {
    return(NULL)
  }
  between <- fit$settings$compare == "between"
  if (between && is.atomic(colour) && length(colour) == fit$data$subjects) {
    return(colour)
  }
  samples <- matrix(0, fit$data$samples, dimnames = list(fit$model$ids, NULL))
  groups <- combination_labels(annotate_rows(colour, "colour", samples, data)$values)
  if (between) groups[!duplicated(fit$model$subjects)] else groups
}

plot_pairs <- function(fit, ..., xlab = "", ylab = "") {
  leading <- fit$leading_correlations
  cells <- leading$correlations
  clustered <- function(values) {
    if (nrow(values) < 3L) seq_len(nrow(values)) else stats::hclust(stats::dist(values))$order
  }
  arrange <- function(values) values[clustered(cells), clustered(t(cells)), drop = FALSE]
  count <- fit$significant_pairs
  title <- if (count == 0) {
    "Strongest pairs (none is significant)"
  } else {
    paste0(
      if (sum(leading$significant) < count) paste(big(sum(leading$significant)), "of "),
      counted(count, "significant pair"), " (dots)"
    )
  }
  draw_heat_map(
    arrange(cells), arrange(leading$significant), title, xlab, ylab, list(...),
    limit = min(1, ceiling(10 * max(abs(cells), 0.1)) / 10), key = TRUE
  )
  arrange(cells)
}

plot_resampling <- function(fit, ...) {
  parts <- colnames(fit$resampling$flips$statistics)
  local_par(mfrow = c(2L, length(parts)), mar = c(4, 4, 5.5, 2))
  kinds <- c(permutations = "Permutations", flips = "Sign flips")
  do.call(rbind, lapply(names(kinds), function(kind) {
    test <- fit$resampling[[kind]]
    for (part in parts) {
      values <- test$statistics[, part]
      # One p-value covers the dense statistics of the plain and of the evened tables.
      p_value <- test$p.values[[if (part == "sparse") part else "dense"]]
      draw_null_histogram(values[-1L], values[1L], list(
        xlab = paste("Standardised", part, "statistic"), ylab = "Resamples", cex.main = 1,
        main = paste0(kinds[[kind]], "\n", p_value_text(p_value, 2L))
      ), ...)
    }
    data.frame(kind, observed = seq_len(nrow(test$statistics)) == 1L, test$statistics)
  }))
}
