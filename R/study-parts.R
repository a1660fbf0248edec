# Studies that are made of parts of the samples: groups, or those that two tables have.

# With fewer samples than this, a correlation says next to nothing.
fewest_in_part <- 10L

# Returns a function that does the `work` for one part, and names that part in its
# conditions. What several parts have in common is said once.
new_speaker <- function() {
  said <- character()
  is_new <- function(condition) {
    text <- conditionMessage(condition)
    on.exit(said <<- c(said, text))
    !text %in% said
  }
  function(part, work) {
    labelled <- function(condition) {
      condition$message <- paste0(part, ": ", conditionMessage(condition))
      condition
    }
    withCallingHandlers(
      work,
      sccatest_error = function(condition) stop(labelled(condition)),
      sccatest_warning = function(condition) {
        if (is_new(condition)) warning(labelled(condition))
        invokeRestart("muffleWarning")
      },
      sccatest_message = function(condition) {
        if (is_new(condition)) message(labelled(condition))
        invokeRestart("muffleMessage")
      }
    )
  }
}

# A study for each group of a `settled` one.
prepare_groups <- function(settled, engine) {
  groups <- read_groups(settled$annotations$groups)
  speak <- new_speaker()
  studies <- map_comparisons(nlevels(groups), engine, "Preparing groups", function(k, engine) {
    group <- levels(groups)[k]
    speak(paste("In group", quoted(group)), prepare_part(settled, groups == group, engine))
  })
  stats::setNames(studies, levels(groups))
}

# The unit of each of a part's rows, by numbers that hold in all parts.
shared_units <- function(study) {
  units <- study$annotations$subjects$values$unit %||% study$numbers
  if (study$compare == "between") unique(units) else units
}

# A factor, which keeps the order of the user's own.
read_groups <- function(table) {
  labels <- if (!is.null(table)) combination_labels(table$values)
  count <- length(unique(labels))
  if (count < 2L) {
    abort(
      paste0("`groups` has ", counted(count, "group"), ", and a difference needs two."),
      "Give each sample's group as a vector, or as a formula such as `~ diagnosis`."
    )
  }
  known <- c(table$levels, levels(table$source$variables[[1L]]), sort(labels, method = "radix"))
  groups <- factor(labels, intersect(known, labels))
  sizes <- table(groups)
  small <- names(sizes)[sizes < fewest_in_part]
  if (length(small) > 0L) {
    abort(
      paste0(
        "Each group needs at least ", fewest_in_part, " samples, but ",
        listing(paste(quoted(small), "has", sizes[small]), quote = identity), "."
      ),
      "Merge small groups, or set the group of their samples to NA to leave them out."
    )
  }
  groups
}

# The study of the samples that the `two` named tables have, or else the `failure` that stands in
# its way. `present` says which of the matched samples each table came with.
prepare_link <- function(settled, two, present, engine) {
  fail <- function(cause, samples) {
    warn(paste("This link is not analysed.", cause))
    list(failure = cause, data = list(samples = samples))
  }
  if (any(two %in% names(settled$failures))) {
    return(fail(settled$failures[[intersect(two, names(settled$failures))[1L]]], 0L))
  }
  places <- match(two, table_args(settled$tables))
  settled$tables <- stats::setNames(settled$tables[places], c("x", "y"))
  rows <- !empty_rows(settled$tables$x) & !empty_rows(settled$tables$y)
  if (sum(rows) < fewest_in_part) {
    return(fail(paste0(
      "The tables have too few samples in common: ", sum(rows), ", where it takes ", fewest_in_part,
      ". If they should have more, give the samples the same names in both."
    ), sum(rows)))
  }
  counts <- settled$rules$counts
  if (!identical(counts, "none")) {
    settled$rules["counts"] <- list(if (any(two %in% counts)) c("x", "y")[two %in% counts])
  }
  tryCatch(
    prepare_part(settled, rows, engine, sum(Reduce(`&`, present[places]))),
    sccatest_error = function(error) fail(conditionMessage(error), sum(rows))
  )
}
