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
#'   \item{`"loadings"`}{The twelve variables of each table that follow a relation's
#'     score most closely.}
#'   \item{`"scores"`}{The two scores of a `relation`, with a point for each sample. If you
#'     name no relation, it shows the first canonical scores of the selected variables. Look
#'     for a relation that rests on a few samples, or on a group. The samples are those of
#'     the fit, so the scores agree better than new ones would.}
#'   \item{`"network"`}{The strongest significant pairs, up to 70, as lines between
#'     the variables of `x` and those of `y`.}
#'   \item{`"selection"`}{How often parts of the data selected each variable.}
#'   \item{`"null"`}{Histograms of the sparse and dense statistics in the permutations and
#'     in the sign flips, with the observed values marked.}
#' }
#' @param colour For `"scores"`: `NULL`, or a vector with a value for each sample,
#'   or a formula such as `~ group`, to colour the points by.
#' @param data `NULL`, or the sample sheet in which that formula is evaluated.
#' @param relation `NULL`, or a whole number: the relation to show in `"loadings"`,
#'   `"scores"` or `"network"`. If you leave it out, `"loadings"` shows the first, and
#'   `"network"` the pairs of all.
#' @param ... Graphical arguments, such as `main`.
#' @return Invisibly, the numbers that are drawn: a matrix for `"pairs"`, and
#'   otherwise a data frame.
#' @examples
#' set.seed(1)
#' fit <- scca(scca_example$x, scca_example$y)
#' plot(fit)
#' plot(fit, "relations")
#' plot(fit, "loadings", relation = 1)
#' plot(fit, "network")
#' plot(fit, "scores", relation = 1, colour = rep(c("case", "control"), 200))
#' plot(fit, "selection")
#' plot(fit, "null")
#' @export
plot.scca_analysis <- function(x,
                               type = c(
                                 "pairs", "scores", "selection", "null", "relations", "loadings",
                                 "network"
                               ),
                               colour = NULL, data = NULL, ..., relation = NULL) {
  type <- check_choice(type, "type", eval(formals()$type))
  if (!is.null(colour) && type != "scores") {
    abort("`colour` is for the plot of the scores.", "Set `type = \"scores\"`.")
  }
  if (!is.null(relation) && !type %in% c("scores", "loadings", "network")) {
    abort(
      paste0("`relation` does not apply to `type = ", quoted(type), "`."),
      "Set `type` to \"loadings\", \"scores\" or \"network\"."
    )
  }
  invisible(switch(type,
    pairs = plot_pairs(x, ...),
    scores = plot_scores(
      x, ...,
      groups = colour_groups(x, colour, data), shown = shown_scores(x, relation)
    ),
    selection = plot_selection(list(frequencies = selection_frame(x)), ...),
    null = plot_resampling(x, ...),
    relations = plot_relations(x, ...),
    loadings = plot_loadings(x, relation %||% 1L, ...),
    network = plot_network(x, relation, ...)
  ))
}

shown_scores <- function(fit, relation) {
  if (is.null(relation)) {
    return(canonical_scores(fit))
  }
  relation <- check_relation(fit, relation)
  list(
    scores = lapply(fit$model$relations, function(fitted) fitted$scores[, relation]),
    label = "Score", title = paste0(relation_title(fit, relation), ": the fitted samples")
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
  old <- graphics::par(mfrow = c(2L, 2L), mar = c(4, 4, 3.5, 1))
  on.exit(graphics::par(old))
  kinds <- c(permutations = "Permutations", flips = "Sign flips")
  do.call(rbind, lapply(names(kinds), function(kind) {
    test <- fit$resampling[[kind]]
    for (part in c("sparse", "dense")) {
      values <- test$statistics[, part]
      draw_null_histogram(values[-1L], values[1L], list(
        xlab = paste("Standardised", part, "statistic"), ylab = "Resamples", cex.main = 1,
        main = paste0(kinds[[kind]], ": ", p_value_text(test$p.values[[part]], 2L))
      ), ...)
    }
    data.frame(kind, observed = seq_len(nrow(test$statistics)) == 1L, test$statistics)
  }))
}
