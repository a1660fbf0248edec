# Builds the website into .build/site, as _pkgdown.yml describes it, and checks
# its links. It needs pandoc, and no network.
source("tools/packages.R")
need(c(pkgdown = "2.0.7"))
install_sccatest(build_library)

config <- yaml::read_yaml("_pkgdown.yml")
site <- file.path(getwd(), config$destination)
articles <- unlist(lapply(config$articles, `[[`, "contents"))
pages <- sub("^docs-", "", grep("^docs-", articles, value = TRUE))
vignettes <- Sys.glob("vignettes/*.Rmd")

# Where each file of the checkout is on the site.
addresses <- c(
  setNames(sprintf("articles/docs-%s.html", pages), sprintf("docs/%s.md", pages)),
  setNames(sub("^vignettes(.*)Rmd$", "articles\\1html", vignettes), vignettes),
  README.md = "index.html", NEWS.md = "news/index.html"
)

# The text of a Markdown file, with its links led to the site's pages. A link to
# a file that the site lacks, such as source code, leaves only its words.
relinked <- function(file) {
  text <- paste(readLines(file, encoding = "UTF-8"), collapse = "\n")
  to_root <- if (dirname(file) == ".") "" else "../"
  link <- "(?<!!)\\[([^]]*)\\]\\((?![a-z]+:|#)([^)#]+)(#[^)]*)?\\)"
  found <- gregexpr(link, text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), function(links) {
    part <- function(k) sub(link, paste0("\\", k), links, perl = TRUE)
    address <- addresses[as.character(fs::path_norm(file.path(dirname(file), part(2))))]
    ifelse(is.na(address), part(1), paste0("[", part(1), "](", to_root, address, part(3), ")"))
  })
  text
}

as_article <- function(text) {
  title <- gsub("^# |`|\n.*", "", text)
  c("---", paste0("title: \"", title, "\""), "---", sub("^[^\n]*", "", text))
}

broken_links <- function(page) {
  nodes <- xml2::xml_find_all(xml2::read_html(page), "//a/@href | //img/@src")
  paths <- sub("#.*", "", grep("^[a-z]+:", xml2::xml_text(nodes), value = TRUE, invert = TRUE))
  sprintf("%s links to %s", page, paths[!file.exists(file.path(dirname(page), paths))])
}

# The articles are made in a copy, so that the package gains no vignette.
copy <- tempfile()
dir.create(copy)
sources <- c(
  "_pkgdown.yml", "DESCRIPTION", "LICENSE", "LICENSE.md", "NAMESPACE", "inst", "man", "vignettes"
)
stopifnot(file.copy(sources, copy, recursive = TRUE))
for (file in c("README.md", "NEWS.md")) writeLines(relinked(file), file.path(copy, file))
for (page in pages) {
  article <- file.path(copy, "vignettes", sprintf("docs-%s.Rmd", page))
  writeLines(as_article(relinked(sprintf("docs/%s.md", page))), article)
}

unlink(site, recursive = TRUE)
options(pkgdown.internet = FALSE)
pkgdown::build_site(
  copy,
  override = list(destination = site), install = FALSE, new_process = FALSE, preview = FALSE
)

built <- list.files(site, "[.]html$", recursive = TRUE, full.names = TRUE)
broken <- unlist(lapply(built, broken_links))
if (length(broken) > 0) stop("Broken links:\n", paste(broken, collapse = "\n"), call. = FALSE)
cat("The site has", length(built), "pages, and no broken link.\n")
