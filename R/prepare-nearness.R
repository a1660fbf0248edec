# How near the samples are in space, in time or in descent. The core's whitening.h says how that
# is taken out of a table. A design's `nearness` has
#   vectors   the eigenvectors of the analysed rows' resemblance, the smoothest first
#   spectra   a column for each way in which a variable's variance may fall along them

# Rounding and estimation can give a kinship negative eigenvalues, but not this share of its trace.
most_negative <- 0.1

# NULL without `coordinates` and `kinship`, or if they leave all rows equally alike.
new_nearness <- function(annotations, rows, engine) {
  given <- Filter(Negate(is.null), annotations[c("coordinates", "kinship")])
  if (length(given) == 0L) {
    return(NULL)
  }
  check_memory(
    80 * nrow(given[[1L]]$values)^2, paste("Allowing for", code(given[[1L]]$arg)),
    "Use fewer samples"
  )
  resemblance <- Reduce(`+`, lapply(given, resemblance_of))
  compared <- function(values) {
    if (rows$compare == "between") values <- subject_means(values, rows$subjects)
    plain_residuals(values, rows$row_adjustment, engine)
  }
  # Adding to all that the covariates leave sets it apart from what they take.
  lift <- 2 * max(colSums(abs(resemblance)))
  resemblance <- compared(t(compared(resemblance)))
  resemblance <- resemblance + lift * plain_residuals(diag(rows$n), rows$row_adjustment, engine)
  parts <- with_progress(engine, "Relating the samples", \(engine) {
    core_spectrum(resemblance, engine)
  })
  kept <- seq_len(freedom(rows$row_adjustment)[["after"]])
  values <- parts$values[kept] - lift
  if (-sum(pmin(values, 0)) > most_negative * sum(abs(values)) + explained_tolerance * lift) {
    refuse_indefinite(given[[length(given)]]$arg)
  }
  if (diff(range(values)) > explained_tolerance * lift) {
    list(vectors = parts$vectors[, kept, drop = FALSE], spectra = spectra_of(values - min(values)))
  }
}

# With a mean of 1 on the diagonal.
resemblance_of <- function(table) {
  places <- table$values[[1L]]
  if (table$arg == "kinship") {
    return(table$matrix[places, places] / mean(diag(table$matrix)[places]))
  }
  distances <- if (is.null(table$matrix)) {
    as.matrix(stats::dist(as.matrix(table$values)))
  } else {
    table$matrix[places, places]
  }
  # A power of the distance singles out no range, and each variable has its own.
  1 - sqrt(unname(distances) / max(distances, .Machine$double.xmin))
}

# The variance is flat, or rises with the eigenvalue: from some value on, more or less steeply, and
# by more or less.
spectra_of <- function(values) {
  shapes <- expand.grid(
    from = c(stats::quantile(values, c(0.05, 0.25, 0.5, 0.7, 0.85, 0.94, 0.985)), 3 * max(values)),
    steepness = c(1, 2, 3.5), height = 1.5 * 4^(-1:7)
  )
  logarithms <- mapply(function(from, steepness, height) {
    rise <- 1 / (1 + (max(from, 1e-6 * max(values)) / values)^steepness)
    log1p(height * rise / max(rise))
  }, shapes$from, shapes$steepness, shapes$height)
  cbind(1, exp(logarithms - rep(colMeans(logarithms), each = length(values))))
}

# The `values`, without the likeness of near samples in their usable `columns`, and the share of
# the variance that this did `change`. What is missing in `raw` stays so.
whiten_columns <- function(values, columns, raw, design, engine) {
  gaps <- if (anyNA(raw)) which(is.na(raw[, columns, drop = FALSE]))
  found <- with_progress(engine, "Allowing for nearness", function(engine) {
    core_whiten(replace(values[, columns, drop = FALSE], gaps, NA), design$nearness, engine)
  })
  values[, columns] <- prepare_columns(
    replace(found$values, gaps, NA), design$row_adjustment, engine,
    subjects = design$units
  )$values
  list(values = values, change = found$change)
}
