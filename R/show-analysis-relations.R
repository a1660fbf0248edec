# The relations, in the printout of an analysis.

# Below this agreement, another draw of the subjects may give other leading variables.
least_stability <- 0.8

# A table of at least so many variables, of which this share loads with one sign, may only
# be larger or smaller as a whole.
one_sign_limits <- c(variables = 20, share = 0.9)

# A p-value within this factor of the level may fall on its other side with another seed.
borderline_factor <- 2

# The printout keeps to one screen.
most_relations_shown <- 5L

print_relations <- function(fit, digits) {
  shown <- shown_relations(fit)
  open_ended <- length(shown) == fit$settings$relations && all(fit$data$widths > length(shown))
  print_text(exdent = 2L, paste0(
    "In how many ways, and how strongly? ", counted(length(counted_relations(fit)), "relation"),
    if (open_ended) " or more (raise `relations`)", ", measured in ",
    if (fit$data$repeated) "subjects" else "samples", " that the fit did not see. The leading ",
    if (has_members(fit)) "members" else "variables", " follow, with their loadings."
  ))
  for (k in utils::head(shown, most_relations_shown)) {
    print_text(indent = 2L, exdent = 5L, paste0(k, ". ", relation_text(fit, k, digits)))
    print_members(fit, k)
  }
  for (note in relation_notes(fit)) print_text(note, indent = 2L, exdent = 2L)
}

# A relation's p-value is left to `relations`. It allows for the search and for the relations
# before it, and beside a high lower limit it would read as a contradiction.
relation_text <- function(fit, relation, digits) {
  row <- fit$relations[relation, ]
  if (!isTRUE(row$correlation > 0)) {
    return("the data are too few to measure it")
  }
  shown <- fixed(c(row$correlation, row$conf.low), max(digits - 1L, 1L))
  text <- paste0(
    "correlation ", shown[1L],
    if (row$conf.low > 0) paste(", at least", shown[2L]) else ", but it may be near 0"
  )
  if (!is.na(row$curve_of)) {
    return(paste0(text, "; only a curve of relation ", row$curve_of, ", not counted"))
  }
  if (!has_members(fit) || row$conf.low == 0) {
    return(text)
  }
  shares <- c(row$explained_x, row$explained_y)
  shares <- ifelse(shares < 0.005, "<1%", paste0(round(100 * shares), "%"))
  named <- paste0(text, "; explains ", toString(paste(shares, "of", table_labels(fit))))
  if (nchar(named) + 5L < getOption("width")) {
    return(named)
  }
  paste0(text, "; explains ", shares[1L], " and ", shares[2L], " of the tables")
}

# Results before format 5 have loadings alone.
has_members <- function(fit) !is.null(fit$loadings$q.value)

member_count <- function(fit, relation, side) fit$relations[[paste0("members_", side)]][relation]

# Where a result knows no members, all `loadings` stand in for them.
are_members <- function(loadings, fit) {
  q_values <- loadings$q.value %||% numeric(nrow(loadings))
  !is.na(q_values) & q_values <= fit$settings$fdr
}

leading_loadings <- function(fit, relation, side, most) {
  loadings <- fit$loadings
  utils::head(loadings[loadings$relation == relation & loadings$block == side, ], most)
}

leading_members <- function(fit, relation, side, most) {
  loadings <- leading_loadings(fit, relation, side, Inf)
  utils::head(loadings[are_members(loadings, fit), ], most)
}

# A line for each table, with as many members as fit.
print_members <- function(fit, relation) {
  labels <- table_labels(fit)
  leading <- lapply(names(labels), function(side) leading_members(fit, relation, side, 5L))
  guessed <- !has_members(fit) && fit$relations$conf.low[relation] == 0
  if (guessed || all(vapply(leading, nrow, 0L) == 0L)) {
    return(cat("     no members: the data are too few to say which variables carry it\n"))
  }
  Map(function(leading, label, side) {
    count <- member_count(fit, relation, side)
    if (nrow(leading) == 0L) {
      return(cat("     no members in ", label, "\n", sep = ""))
    }
    label <- paste0("     ", if (!is.null(count)) paste(big(count), "in "), label, ":")
    shown <- paste0(shorten(leading$variable, 27L), " (", fixed(leading$loading, 2L), ")")
    ends <- nchar(label) + cumsum(nchar(encodeString(shown), "width") + 2L)
    print_names(label, shown[seq_len(max(1L, sum(ends <= getOption("width"))))])
  }, leading, labels, names(labels))
}

name_relations <- function(some) {
  paste0(if (length(some) > 1L) "relations " else "relation ", listing(some, 6L, identity))
}

relation_notes <- function(fit) {
  frame <- fit$relations
  counted <- counted_relations(fit)
  known <- counted[frame$conf.low[counted] > 0]
  unstable <- known[frame$stability[known] < least_stability]
  c(
    if (length(shown_relations(fit)) > most_relations_shown) {
      "$relations and $loadings have the rest."
    },
    borderline_note(fit),
    if (length(unstable) > 0L) {
      named <- name_relations(unstable)
      paste0("Other subjects might give other leading variables for ", named, ".")
    },
    unlist(lapply(c("x", "y"), one_sign_note, fit, known))
  )
}

# Of the last relation that is counted and the first that is not, the one nearer to the level.
borderline_note <- function(fit) {
  frame <- fit$relations
  distances <- abs(log(frame$p.value / (1 - fit$settings$conf_level)))
  edge <- c(utils::tail(counted_relations(fit), 1L), length(shown_relations(fit)) + 1L)
  nearest <- edge[which.min(distances[edge])]
  if (distances[nearest] < log(borderline_factor)) {
    paste0(
      "The count is borderline: relation ", nearest, " has ",
      p_value_text(frame$p.value[nearest], 2L), "."
    )
  }
}

one_sign_note <- function(side, fit, relations) {
  some <- relations[fit$model$relations[[side]]$same_sign[relations] >= one_sign_limits[["share"]]]
  if (length(some) > 0L && fit$data$widths[[side]] >= one_sign_limits[["variables"]]) {
    deep <- isTRUE(fit$model$countable[side]) && !side %in% names(fit$data$counts)
    paste0(
      "Nearly all of ", table_labels(fit)[[side]], " rises or falls together in ",
      name_relations(some), ", which may be ",
      if (deep) "sequencing depth." else "the overall level of each sample."
    )
  }
}
