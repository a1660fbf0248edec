# Checks the README's headline figures against the stored results in bench/results.
stored <- function(...) {
  lapply(file.path("bench", "results", paste0(c(...), ".csv")), read.csv)
}

# A column of the stored results of these names, in the rows where `rows` holds.
figures <- function(names, column, rows = TRUE) {
  rows <- substitute(rows)
  found <- unlist(lapply(stored(names), function(frame) frame[eval(rows, frame), column]))
  if (length(found) == 0L) stop("No stored `", column, "` in ", toString(names), call. = FALSE)
  found
}

nulls <- c("scca-size", "scca-again", paste0("resemblance-", c("factors", "leftovers", "near")))
of_nulls <- function(column) c(figures(nulls, column), figures("scca-curves", column, !related))
own_factors <- function(of) figures("resemblance-power", "found", setting == "own_factors")[of]
versions <- figures("resemblance-power", "version", setting == "own_factors")

# Each claim is words of the README, with a format in the place of its figure.
claims <- c(
  "rejects %.1f%% of unrelated" = 100 * weighted.mean(of_nulls("rejected"), of_nulls("replicates")),
  "and %.1f%% in the worst" = 100 * max(of_nulls("rejected")[of_nulls("replicates") >= 200]),
  "own factors in %.0f%%" = 100 * own_factors(versions != "0.3.0"),
  "take %.1f seconds" = figures("speed", "seconds", work == "500 x 5000 x 5000")[1],
  "a few variables in %.0f%%" = 100 * figures("scca-power", "rejected", setting == "sparse_A1"),
  "spread over all in %.0f%%" = 100 * figures("scca-power", "rejected", setting == "dense"),
  "too many relations in at most %.1f%%" = 100 * max(
    figures(paste0("relations-", c("count", "null", "clear", "arch")), "too_many")
  ),
  "as three in %.0f%%" = 100 * min(figures("relations-clear", "right")),
  "among pairs, it gives at most %.1f%%" = 100 * max(
    figures(c("pairs-simulated", "pairs-planted"), "fdr")
  ),
  "reproduces all %.0f of its cells" = length(figures("table1", "p", method == "one_step")),
  "reproduce the other %.0f" = length(figures("table1", "p", method != "one_step"))
)

# Words whose numbers say what was asked or simulated, and not what was found.
settings <- c(
  "At the 5% level", "false discovery rate of 5%", "up to 1000 columns", "200 data sets or more",
  "2000 resamples of 25 million pairs in 500 samples"
)

readme <- paste(readLines("README.md", encoding = "UTF-8"), collapse = "\n")
section <- regmatches(readme, regexpr("(?s)\n## Headline figures\n.*?\n## ", readme, perl = TRUE))
text <- gsub("\\s+", " ", gsub("\\[([^]]*)\\]\\([^)]*\\)", "\\1", section))
stopifnot("The README has no headline figures." = length(text) == 1L)

expected <- c(sprintf(names(claims), claims), settings)
absent <- expected[!vapply(expected, grepl, NA, x = text, fixed = TRUE)]
rest <- Reduce(function(text, words) sub(words, "", text, fixed = TRUE), expected, text)
unchecked <- unlist(regmatches(rest, gregexpr(".{0,30}[0-9][0-9.,%]*", rest)))
faults <- c(
  sprintf("The README should say: %s", absent), sprintf("No claim here covers: %s", unchecked)
)
writeLines(if (length(faults) > 0L) faults else paste(length(claims), "figures are as stored."))
quit(status = as.integer(length(faults) > 0L))
