# `coordinates` and `kinship`, for the matched samples. A matrix between samples becomes an
# annotation whose `values` are the samples' places in its `matrix`.

# Those of the user's `annotations` that are matrices between samples.
is_between_samples <- function(annotations) {
  names(annotations) == "kinship" & lengths(annotations) > 0L |
    names(annotations) == "coordinates" & vapply(annotations, inherits, NA, "dist")
}

# `matched` is as from match_samples().
match_nearness <- function(matched, matrices) {
  args <- intersect(c("coordinates", "kinship"), c(names(matched$annotations), names(matrices)))
  for (arg in args) {
    check_near_samples(nrow(matched$tables[[1L]]$values), arg)
    if (arg %in% names(matrices)) {
      matched$annotations[[arg]] <- match_matrix(read_square(matrices[[arg]], arg), arg, matched)
    } else {
      check_coordinates(matched$annotations[[arg]], matched$tables[[1L]])
    }
  }
  matched
}

# The time grows with the cube of the samples.
most_near_samples <- 5000L

check_near_samples <- function(samples, arg) {
  if (samples > most_near_samples) {
    abort(
      paste0(
        code(arg), " can be used with at most ", big(most_near_samples), " samples, and there are ",
        big(samples), "."
      ),
      c(
        "Pass regions, periods or families as `subjects` instead, if they are independent.",
        "Or analyse some of the samples, and try the findings in others with scca_replicate()."
      )
    )
  }
}

check_coordinates <- function(table, first) {
  text <- names(Filter(is.character, table$values))
  if (length(text) > 0L || length(table$values) == 0L) {
    which <- sprintf(", but %s is text", listing(text))
    abort(
      paste0("`coordinates` must be numbers or dates", which, "."),
      "Convert dates with as.Date(). Pass the names of sites as `subjects` or `covariates`."
    )
  }
  values <- as.matrix(table$values)
  lacking <- rowSums(!is.finite(values)) > 0
  if (any(lacking)) {
    abort(
      paste0(
        "`coordinates` are missing for ", counted(sum(lacking), "sample"), ": ",
        name_samples(first, lacking), "."
      ),
      "Give each sample its place or time, or remove those samples from the tables."
    )
  }
  if (all(values == values[rep(1L, nrow(values)), ])) refuse_one_place()
}

refuse_one_place <- function() {
  abort(
    "`coordinates` are the same for all samples, so they cannot say which are near each other.",
    "Give each sample's own place or time, or leave `coordinates` out."
  )
}

read_square <- function(value, arg) {
  if (arg == "kinship" && inherits(value, "dist")) refuse_indefinite(arg)
  square <- if (length(dim(value)) == 2L || inherits(value, "dist")) as.matrix(value)
  if (!holds_numbers(square) || nrow(square) != ncol(square)) {
    reject(
      arg, "a square matrix of numbers", value,
      "Give it a row and a column for each sample. With read.csv(), set `row.names = 1`."
    )
  }
  names <- rownames(square) %||% colnames(square)
  # Columns may be in another order than the rows. R may also have respelt their names.
  named <- !is.null(names) && setequal(names, colnames(square)) && !anyDuplicated(names)
  if (named) square <- square[, names]
  list(values = unname(square) + 0, names = if (!is.null(names)) as_text(names))
}

match_matrix <- function(square, arg, matched) {
  places <- matrix_places(square, arg, matched)
  used <- unique(places)
  values <- square$values[used, used, drop = FALSE]
  check_matrix(values, arg)
  list(arg = arg, values = list2DF(list(place = match(places, used))), matrix = values)
}

check_matrix <- function(values, arg) {
  if (!all(is.finite(values))) {
    abort(
      paste(code(arg), "has missing or infinite values among the samples."),
      if (arg == "kinship") "Give unrelated samples the value 0." else "Give every distance."
    )
  }
  if (max(abs(values - t(values))) > 1e-3 * max(abs(values))) {
    abort(
      paste(code(arg), "is not symmetric: it gives two samples different values in each order."),
      "Fill both triangles alike. If only the lower is filled, use k + t(k) - diag(diag(k))."
    )
  }
  # No two samples are much more related than a sample is to itself, and no distance is negative.
  possible <- if (arg == "kinship") c(diag(values), 2 * max(diag(values)) - abs(values)) else values
  if (min(possible) < 0) refuse_indefinite(arg)
  if (max(values) == 0) if (arg == "kinship") refuse_indefinite(arg) else refuse_one_place()
}

# Each sample's row of the matrix: by its name, by its subject's, or else by position.
matrix_places <- function(square, arg, matched) {
  first <- matched$tables[[1L]]
  samples <- nrow(first$values)
  count <- nrow(square$values)
  keys <- c(list(first$ids), rev(as.list(matched$annotations$subjects$values)))
  found <- lapply(Filter(length, keys), function(key) match(as_text(key), square$names))
  known <- vapply(found, function(places) sum(!is.na(places)), 0L)
  numbered <- is.null(square$names) || identical(square$names, as.character(seq_len(count)))
  named <- length(first$ids) > 0L
  if (all(count == samples, !named | known[1L] < samples, numbered | max(known, 0L) == 0L)) {
    if (!numbered && named) {
      warn(
        paste(code(arg), "has other names than the samples, so its rows are paired by position."),
        "Check that the order is the same. Then give it the names of the samples, or none."
      )
    }
    return(seq_len(samples))
  }
  if (max(known, 0L) < samples) refuse_lacking(found, known, arg, first, count)
  places <- found[[which.max(known)]]
  if (any(square$names[places] %in% square$names[duplicated(square$names)])) {
    abort(
      paste(code(arg), "has several rows with one name."),
      "Give it one row for each sample, or one for each subject."
    )
  }
  places
}

refuse_lacking <- function(found, known, arg, first, count) {
  abort(
    if (max(known, 0L) > 0L) {
      lacking <- is.na(found[[which.max(known)]])
      paste0(
        code(arg), " lacks ", counted(sum(lacking), "sample"), ": ",
        name_samples(first, lacking), "."
      )
    } else {
      paste0(
        code(arg), " has ", counted(count, "row"), " for ", counted(nrow(first$values), "sample"),
        ", and lacks their names."
      )
    },
    "Name its rows as the samples or as their `subjects`, and remove samples that it lacks."
  )
}

refuse_indefinite <- function(arg) {
  abort(
    paste(
      code(arg), "is far from positive semi-definite,",
      "so it cannot describe how alike the samples are."
    ),
    if (arg == "kinship") {
      c(
        "Pass relatedness, which is largest between a sample and itself.",
        "If the matrix holds distances, pass as.dist() of it as `coordinates`."
      )
    } else {
      "Pass the coordinates themselves, or distances that were measured along the ground."
    }
  )
}
