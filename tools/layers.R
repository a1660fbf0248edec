# Checks that each file of R/ is named for a layer and uses only the layers up to
# its own, and that no files use each other, directly or not.
layers <- c(
  "RcppExports", "help", "base", "read", "match", "design", "prepare", "doubt", "study", "analysis",
  "result", "scca", "predict", "show"
)

files <- list.files("R", "[.]R$")
layer <- setNames(vapply(files, function(file) match(TRUE, startsWith(file, layers)), 0L), files)

# Each top-level name of a file, with the names from outside that its value uses.
definitions <- function(file) {
  is_assignment <- function(code) is.call(code) && identical(code[[1L]], quote(`<-`))
  assignments <- Filter(is_assignment, as.list(parse(file.path("R", file), keep.source = FALSE)))
  uses <- lapply(assignments, function(code) {
    codetools::findGlobals(as.function(list(code[[3L]]), envir = baseenv()))
  })
  setNames(uses, vapply(assignments, function(code) as.character(code[[2L]]), ""))
}

defined <- lapply(setNames(nm = files), definitions)
home <- setNames(rep(files, lengths(defined)), unlist(lapply(defined, names)))
uses <- t(vapply(defined, function(file) files %in% home[unlist(file)], logical(length(files))))
colnames(uses) <- files
diag(uses) <- FALSE

reaches <- uses
for (via in files) reaches <- reaches | outer(reaches[, via], reaches[via, ], `&`)

describe <- function(places) {
  vapply(seq_len(nrow(places)), function(k) {
    pair <- files[places[k, ]]
    used <- intersect(unlist(defined[[pair[1L]]]), names(defined[[pair[2L]]]))
    paste0(pair[1L], " uses ", toString(used), " of ", pair[2L])
  }, "")
}

faults <- c(
  sprintf("%s is named for no layer.", files[is.na(layer)]),
  sprintf("%s is defined twice.", names(home)[duplicated(names(home))]),
  sprintf("%s, a later layer.", describe(which(uses & outer(layer, layer, `<`), arr.ind = TRUE))),
  sprintf("%s, which leads back to it.", describe(which(uses & t(reaches), arr.ind = TRUE)))
)
writeLines(if (length(faults) > 0L) faults else paste(length(files), "files keep to their layers."))
quit(status = as.integer(length(faults) > 0L))
