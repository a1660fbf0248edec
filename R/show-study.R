# How the data of scca() and its kin were read and prepared.

longest_label <- 14L

# The names under which the tables were passed, if both are short, and else "x" and "y".
table_labels <- function(fit) {
  sides <- c(x = "x", y = "y")
  given <- sub("^[[:alnum:]._]+[$]", "", strsplit(fit$data.name, " and ", fixed = TRUE)[[1L]])
  plain <- grepl("^[[:alpha:]][[:alnum:]._ -]*$", given) & nchar(given) <= longest_label
  usable <- length(given) == 2L && all(plain, given != rev(sides), given[1L] != given[2L])
  if (usable) stats::setNames(given, sides) else sides
}

# A frame of pairs, whose first two columns get the tables' own names.
with_table_labels <- function(pairs, fit) {
  labels <- table_labels(fit)
  if (!identical(unname(labels), names(labels))) names(pairs)[1:2] <- labels
  pairs
}

print_study <- function(fit) {
  data <- fit$data
  # A label that was made up for a vector would say nothing.
  unit <- grep("^(subjects|covariates)[0-9]+$", data$unit, value = TRUE, invert = TRUE)
  print_text(exdent = 2L, paste0(
    "data: ", fit$data.name, " (", counted(data$samples, "sample"),
    if (data$repeated) paste(" of", counted(data$subjects, "subject")),
    if (data$repeated && length(unit) > 0L) paste(", by", listing(unit, quote = identity)), "; ",
    big(data$widths[["x"]]), " and ", counted(data$widths[["y"]], "variable"), ")"
  ))
  print_preparation(list(study_part(data, fit$left_out, table_labels(fit))), fit$settings$compare)
}

study_part <- function(data, left_out, labels) {
  list(data = data, left_out = left_out, labels = labels)
}

# What was done to a study, or to its named `parts`. What only some of them share is followed by
# `where` and their names. `details` is the field that lists the columns that were left out.
print_preparation <- function(parts, compare, where = NULL, details = "$left_out") {
  facts <- merge_facts(parts, where)
  print_facts <- function(labels) {
    for (label in intersect(labels, facts$label)) {
      own <- facts[facts$label == label, ]
      phrases <- vapply(unique(own$phrase), function(phrase) {
        texts <- own$text[own$phrase == phrase]
        alone <- startsWith(phrase, "%s")
        sprintf(phrase, if (alone) join_some(texts) else listing(texts, 4L, identity))
      }, "")
      print_text(paste0(label, ": ", paste(phrases, collapse = "; ")), exdent = 2L)
    }
  }
  compared <- c(within = "changes within subjects", between = "differences between subjects' means")
  if (compare != "all") cat("compared: ", compared[[compare]], "\n", sep = "")
  print_facts(c("prepared", "depth removed"))
  read <- parts[[1L]]$data
  assays <- unlist(unname(lapply(parts, function(part) {
    stats::setNames(as.character(part$data$assays), part$labels[names(part$data$assays)])
  })))
  read$assays <- assays[!duplicated(names(assays))]
  read$notes <- unique(unlist(lapply(parts, function(part) part$data$notes)))
  print_reading(read)
  columns <- startsWith(facts$label, "left out of")
  last <- columns & !duplicated(columns, fromLast = TRUE)
  facts$phrase[facts$label %in% facts$label[last]] <- paste("%s; see", details)
  print_facts(setdiff(facts$label, c("prepared", "depth removed")))
}

# The printout keeps to one screen.
join_some <- function(texts, most = 3L) {
  more <- if (length(texts) > most) paste("and", length(texts) - most, "more")
  paste(c(utils::head(texts, most), more), collapse = "; ")
}

# Each fact once, and where it holds, unless it does in all the parts that have its table.
merge_facts <- function(parts, where) {
  each <- lapply(unname(parts), study_facts)
  facts <- do.call(rbind, each)
  owners <- rep(seq_along(parts), vapply(each, nrow, 0L))
  kinds <- combination_numbers(facts)
  facts <- facts[!duplicated(kinds), ]
  for (k in seq_len(nrow(facts))) {
    has_table <- vapply(parts, function(part) facts$table[k] %in% c(part$labels, ""), NA)
    if (sum(kinds == k) < sum(has_table)) {
      names <- listing(shorten(names(parts)[owners[kinds == k]]), 2L, identity)
      facts$text[k] <- paste(facts$text[k], where, names)
    }
  }
  facts
}

# A row for each thing that was done to one part: the `label` of its line, its `text`, the `phrase`
# that takes the texts of its kind, and any `table` that it concerns.
study_facts <- function(part) {
  data <- part$data
  fact <- function(label, text, phrase = "%s", table = "") {
    if (length(text) > 0L) data.frame(label, text, phrase, table, row.names = NULL)
  }
  by_table <- function(label, phrase, values, show) {
    tables <- part$labels[names(values)]
    fact(label, unlist(Map(show, values, tables)), phrase, tables)
  }
  prepared <- function(phrase, values, show) {
    of_table <- function(value, table) paste(show(value), "of", table)
    by_table("prepared", phrase, values[values > 0], of_table)
  }
  ranked <- data$transform == "rank"
  logged <- Filter(isTRUE, data$logged)
  curves <- data$curves
  forms <- data$count_forms %||% ifelse(data$counts, "proportions", "counts")
  reasons <- split(part$left_out$reason, part$left_out$block)
  rbind(
    fact("", "")[0L, ],
    prepared("coded %s", data$factors, function(count) counted(count, "factor")),
    fact("prepared", if (ranked) "normal scores of ranks"),
    prepared(
      "but not for %s in which ranks would bend the covariates' effect", data$unranked * ranked,
      function(count) counted(count, "column")
    ),
    by_table("prepared", "logarithms for those of %s", logged, function(logged, table) table),
    prepared("filled missing values in %s", data$filled, percent),
    by_table("depth removed", "%s", forms, function(form, table) paste(table, "as", form)),
    fact("fitted as curves", curve_phrases(curves)),
    fact("allowed for", nearness_phrases[data$nearness], "the likeness of %s"),
    fact("left out", if (data$omitted > 0L) counted(data$omitted, "sample")),
    by_table(paste("left out of", part$labels[names(reasons)]), "%s", reasons, \(own, table) {
      tally_reasons(own)
    })
  )
}

nearness_phrases <- c(coordinates = "near samples", kinship = "relatives")

# "age (4 degrees of freedom)", "run order, with 2 steps (3 degrees of freedom)"
curve_phrases <- function(curves) {
  steps <- curves$steps %||% integer(NROW(curves))
  sprintf(
    "%s%s%s (%s of freedom)", curves$covariate, ifelse(curves$joint, " together", ""),
    ifelse(steps > 0L, paste(", with", vapply(steps, counted, "", "step")), ""),
    vapply(curves$df, counted, "", "degree")
  )
}
