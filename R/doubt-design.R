# Covariates and subjects that may not be what the user meant.

# The columns of an annotation that the user has not vouched for.
unvouched <- function(table) as.list(table$values)[!names(table$values) %in% table$meant]

doubt_spelling <- function(annotations) {
  doubts_of(annotations, function(table) {
    text <- Filter(is.character, unvouched(table))
    doubts_of(text, function(column, name) {
      groups <- unique(column)
      keys <- gsub("[\\h_]|\\.$", "", tolower(groups), perl = TRUE)
      alike <- groups[keys == keys[anyDuplicated(keys)]]
      if (length(alike) > 0L) {
        doubt(
          paste0(
            "Column ", quoted(name), " of ", code(table$arg),
            " has groups that look alike, and count as different: ", listing(alike), "."
          ),
          "Spell each group in one way, or convert the column with factor() if they do differ."
        )
      }
    }, names(text))
  })
}

# A slip of the pen makes a group of one, which fits its sample wholly.
doubt_lone_groups <- function(annotations) {
  text <- Filter(is.character, annotations$covariates$values)
  text <- Filter(Negate(is_numbers_or_dates), text)
  doubts_of(text, function(groups, name) {
    lone <- setdiff(groups, groups[duplicated(groups)])
    if (length(lone) > 0L) {
      doubt(
        paste0("Covariate ", quoted(name), " has only one sample with ", listing(lone), "."),
        "Such a sample adds nothing to the analysis; check the spelling.", "message"
      )
    }
  }, names(text))
}

# Whole numbers may be codes if they take few values, each in three samples or more.
# With two values, a slope and groups are the same.
doubt_slopes <- function(annotations) {
  whole <- Filter(is_whole, unvouched(annotations$covariates))
  doubts_of(whole, function(column, name) {
    count <- length(unique(column))
    if (count > 2L && (count <= min(few_levels, length(column) / 3) || is_group_name(name))) {
      doubt(
        paste0(
          "Covariate ", quoted(name), " is fitted as one slope, but its ", count,
          " whole numbers may be codes for groups."
        ),
        "Wrap it in factor() if they are, or in I() if a slope is meant."
      )
    }
  }, names(whole))
}

batch_words <- "batch|plate|site|cent(er|re)|cluster|group"

is_group_name <- function(name) {
  names_units(name, paste(subject_words, "family|litter|cage", batch_words, sep = "|"))
}

subject_words <- "subject|patient|participant|person|individual|donor|animal|mouse"

# Whether a name is that of an ID, or one of these `words`, as in "factor(patient_no)".
names_units <- function(name, words) {
  pattern <- paste0("(^|[._ $(])([efips]?id|(", words, ")([._ ]?(id|no|nr|num|number|code))?)[)]?$")
  grepl(pattern, tolower(as_text(name)))
}

# Large groups among the covariates are taken as batches, whatever their name.
doubt_people <- function(annotations, subjects, rules) {
  text <- if (!rules$published && is.null(subjects)) annotations$covariates$values
  text <- Filter(is.character, text)
  doubts_of(text, function(column, name) {
    count <- length(unique(column))
    people <- names_units(name, subject_words) && !grepl(batch_words, tolower(as_text(name)))
    if (people && count >= fewest_subjects && count < length(column)) {
      doubt(
        paste0(
          "Covariate ", quoted(name), " is fitted as ", count, " batches of independent samples, ",
          "but its name suggests that they are people or animals."
        ),
        c(
          paste(
            "If they are, pass it as `subjects` too,",
            "so that the samples of each are not counted as independent."
          ),
          "If the samples within each are independent, give it a name such as \"batch\"."
        )
      )
    }
  }, names(text))
}

# Unless the design has subjects, or the names as its blocks or groups. A data frame
# turns a repeated s1 into s1.1.
doubt_independence <- function(tables, annotations, subjects) {
  ids <- Find(function(table) length(table$keys) > 0L, tables)$ids
  stems <- sub("[.][0-9]+$", "", ids, perl = TRUE)
  copies <- paste0(stems, ".1") %in% ids & stems %in% ids
  ids[copies] <- stems[copies]
  repeated <- setdiff(ids[duplicated(ids)], "")
  known <- c(annotations$blocks$values, Filter(is.character, annotations$covariates$values))
  by_name <- function(column) identical(match(column, column), match(ids, ids))
  if (length(repeated) > 0L && is.null(subjects) && !any(vapply(known, by_name, NA))) {
    doubt(
      paste0("Sample names repeat (", listing(repeated), "), but each row counts as independent."),
      "For several samples of a subject, use scca(subjects = ). Otherwise rename the rows."
    )
  }
}

# A curve must be this clear in both tables to make a result unreliable.
misfit_alpha <- 0.01

doubt_curves <- function(misfit, design, rules) {
  clear <- Filter(function(curve) curve$p <= misfit_alpha, misfit)
  if (length(clear) > 0L) {
    doubt(
      paste0(
        "Both tables change with ", describe_curves(clear[1L], design$labels)$covariate,
        " in a way that the adjustment misses, and what it leaves can pass for a relation."
      ),
      if (rules$published) {
        "Use scca(), which fits a curve where both tables need one."
      } else if (!rules$curves) {
        "Leave `curves` at TRUE, so that a curve is fitted."
      } else {
        "There are too few samples to fit that curve. Analyse a narrower range of the covariate."
      },
      problem = "curve"
    )
  }
}
