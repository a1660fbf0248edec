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

# The study of some of the `matched` samples, with the `notes` of their matching.
prepare_part <- function(matched, rows, notes, rules, engine, prepare = prepare_table) {
  matched$links <- NULL
  if (!all(rows)) matched <- keep_samples(matched, rows)
  study <- prepare_study(matched, rules, engine, prepare)
  study$notes <- union(notes, study$notes)
  study
}

# A study for each group. Each also has its rows' `units`, named alike in all groups.
prepare_groups <- function(matched, rules, engine) {
  notes <- raise_doubts(matched["links"])$notes
  matched <- keep_usable_samples(matched, rules$missing)
  groups <- read_groups(matched$annotations$groups)
  given <- matched$annotations$subjects
  matched$numbers <- seq_along(groups)
  units <- if (is.null(given)) matched$numbers else read_subjects(given, "all")$unit
  speak <- new_speaker()
  lapply(stats::setNames(nm = levels(groups)), function(group) {
    study <- speak(
      paste("In group", quoted(group)), prepare_part(matched, groups == group, notes, rules, engine)
    )
    design <- study$design
    own <- if (design$hidden && is.null(given)) design$subject_labels else units[study$numbers]
    c(study, list(units = if (design$compare == "between") unique(own) else own))
  })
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

# As read_matched(), for a named list of `objects` or the experiments of one study.
read_many <- function(objects, annotations, data, assay, rules) {
  study <- if (is_a(objects, "MultiAssayExperiment")) objects
  names <- if (is.null(study)) names(objects) else contents(study)$assays
  check_table_names(names, objects)
  tables <- if (is.null(study)) {
    read_tables(objects, assay, lapply(objects, function(object) list()))
  } else {
    if (!is.null(assay)) assay <- check_assay(assay, Map(function(name) study, names))
    lapply(names, function(name) read_table(study, name, c(name, assay[[name]]), list()))
  }
  # The user's names might be those of other arguments.
  names(tables) <- paste0("table", seq_along(tables))
  for (table in tables[-1L]) check_orientation(table, tables[[1L]])
  tables <- pad_tables(drop_empty_rows(take_common_ids(tables)))
  match_samples(tables, annotations, data, contents(study %||% objects[[1L]])$sheet)
}

check_table_names <- function(names, objects) {
  is_list <- is_a(objects, "MultiAssayExperiment") || (is.list(objects) && !is.data.frame(objects))
  if (!all(is_list, length(names) >= 2L, nzchar(names), !duplicated(names))) {
    reject(
      "tables", "a list of two or more tables with names of their own", objects,
      "Pass list(genes = , proteins = , metabolites = ), or a MultiAssayExperiment."
    )
  }
}

# A preparer that does the work again only for other samples or another design.
new_preparer <- function() {
  kept <- list()
  function(table, design, rules, engine) {
    # Holding a table for samples that are no longer in use would only cost memory.
    kept <<- Filter(\(one) one$table$arg != table$arg || identical(one$table, table), kept)
    found <- Find(\(one) identical(one$table, table) && identical(one$design, design), kept)
    if (is.null(found)) {
      prepared <- prepare_table(table, design, rules, engine)
      found <- list(table = table, design = design, prepared = prepared)
      kept <<- c(kept, list(found))
    }
    found$prepared
  }
}
