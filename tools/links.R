# Checks that the Markdown files of a folder link only to files and headings
# that it has: Rscript tools/links.R [folder]

# The lines outside blocks of code.
read_prose <- function(file) {
  lines <- readLines(file, encoding = "UTF-8")
  lines[cumsum(startsWith(lines, "```")) %% 2 == 0]
}

anchors <- function(file) {
  headings <- sub("^#+ ", "", grep("^#+ ", read_prose(file), value = TRUE))
  chartr(" ", "-", gsub("[^[:alnum:] _-]", "", tolower(headings)))
}

broken_links <- function(file) {
  prose <- gsub("`[^`]*`", "", read_prose(file))
  links <- unlist(regmatches(prose, gregexpr("(?<=\\]\\()[^) ]+", prose, perl = TRUE)))
  resolves <- function(link) {
    path <- sub("#.*", "", link)
    target <- if (nzchar(path)) file.path(dirname(file), path) else file
    file.exists(target) && (path == link || sub(".*#", "", link) %in% anchors(target))
  }
  relative <- grep("^[a-z]+:", links, value = TRUE, invert = TRUE)
  sprintf("%s links to %s", file, Filter(Negate(resolves), relative))
}

setwd(c(commandArgs(trailingOnly = TRUE), ".")[1])
broken <- unlist(lapply(list.files(".", "[.]md$", recursive = TRUE), broken_links))
if (length(broken) > 0) stop("Broken links:\n", paste(broken, collapse = "\n"), call. = FALSE)
cat("No link is broken.\n")
