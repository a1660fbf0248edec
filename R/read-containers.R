# The containers of Bioconductor and Matrix.

is_a <- function(object, classes) isS4(object) && any(vapply(classes, inherits, NA, x = object))

# What a container holds: its `assays`' names, a function to `get` one with samples
# in columns, and its sample `sheet`. NULL for any other object.
contents <- function(object) {
  held <- function(assays, get, sheet) list(assays = assays, get = get, sheet = sheet)
  if (is_a(object, "SummarizedExperiment")) {
    count <- length(SummarizedExperiment::assays(object, withDimnames = FALSE))
    held(
      SummarizedExperiment::assayNames(object) %||% character(count),
      function(k) SummarizedExperiment::assay(object, k), SummarizedExperiment::colData(object)
    )
  } else if (is_a(object, "ExpressionSet")) {
    names <- union("exprs", Biobase::assayDataElementNames(object))
    held(names, function(k) Biobase::assayDataElement(object, names[k]), Biobase::pData(object))
  } else if (is_a(object, "MultiAssayExperiment")) {
    experiments <- MultiAssayExperiment::experiments(object)
    held(names(experiments), function(k) experiments[[k]], MultiAssayExperiment::colData(object))
  } else if (is_a(object, c("phyloseq", "otu_table"))) {
    counts <- phyloseq::otu_table(object)
    turn <- if (phyloseq::taxa_are_rows(counts)) identity else t
    sheet <- if (is_a(object, "phyloseq")) phyloseq::sample_data(object, errorIfNULL = FALSE)
    held("otu_table", function(k) turn(counts@.Data), sheet)
  } else if (is_a(object, "DGEList")) {
    held("counts", function(k) object$counts, object$samples)
  } else if (is_a(object, c("EList", "EListRaw"))) {
    held("E", function(k) object$E, object$targets)
  }
}

# The `values` of an object with samples in rows, and the `assay` that they are.
unwrap_assay <- function(object, arg, assay) {
  if (is.null(contents(object))) {
    return(list(values = unwrap(object, arg)))
  }
  taken <- take_assay(object, arg, assay)
  list(values = t(taken$values), assay = paste(taken$path, collapse = "/"))
}

# The `values` of an assay, and the `path` of names that leads to it. An experiment of
# a MultiAssayExperiment may hold several in turn, so `assay` may have two parts.
take_assay <- function(object, arg, assay, outer = NULL) {
  held <- contents(object)
  owner <- paste0(if (!is.null(outer)) paste0("experiment ", quoted(outer), " of "), code(arg))
  chosen <- choose_assay(as.list(assay)[1L][[1L]] %||% 1L, held$assays, owner)
  name <- if (nzchar(held$assays[chosen])) held$assays[chosen] else as.character(chosen)
  if (is.null(assay) && length(held$assays) > 1L) {
    inform(
      "Using assay ", quoted(name), " of ", owner, ", the first of ", length(held$assays),
      ". To use another, set `assay`",
      if (!is.null(outer)) paste0(" for that table to ", deparse1(c(outer, held$assays[2L]))), "."
    )
  }
  values <- held$get(chosen)
  rest <- if (length(assay) > 1L) assay[-1L]
  taken <- if (!is.null(contents(values))) {
    take_assay(values, arg, rest, name)
  } else if (is.null(rest)) {
    list(values = densify(values, arg, paste("Assay", quoted(name), "of", owner)))
  } else {
    abort(
      paste0("Assay ", quoted(name), " of ", owner, " is one table, and holds no further assays."),
      "Give `assay` only its name."
    )
  }
  if (is_a(object, "MultiAssayExperiment")) taken$values <- by_patient(taken$values, object, name)
  # An experiment's only assay needs no name.
  taken$path <- c(if (is.null(outer) || length(held$assays) > 1L) name, taken$path)
  taken
}

unwrap <- function(object, arg) {
  if (inherits(object, "dist")) {
    abort(
      paste0(code(arg), " holds the distances between ", attr(object, "Size"), " samples."),
      "Pass the table of samples and variables that they were computed from."
    )
  }
  if (is_a(object, "AnnotatedDataFrame")) {
    Biobase::pData(object)
  } else if (is_a(object, "sample_data")) {
    structure(list2DF(object@.Data), names = names(object), row.names = rownames(object))
  } else if (is_a(object, "DataFrame")) {
    # as.data.frame() would split matrix columns, and rename samples whose names repeat.
    columns <- lapply(as.list(object), function(column) {
      if (is_a(column, "DataFrame")) unwrap(column, arg) else column
    })
    rows <- rownames(object) %||% .set_row_names(nrow(object))
    structure(columns, class = "data.frame", row.names = rows)
  } else {
    densify(object, arg)
  }
}

densify <- function(object, arg, what = code(arg)) {
  if (length(dim(object)) > 2L) {
    abort(
      paste0(what, " has ", length(dim(object)), " dimensions, and a table has two."),
      "Pass one slice of it, such as [, , 1], as a matrix with the samples in its rows."
    )
  }
  if (!isS4(object) || length(dim(object)) != 2L) {
    return(object)
  }
  check_memory(
    8 * prod(as.double(dim(object))),
    paste0("A dense copy of ", code(arg), " (", shape(dim(object)), ")"),
    "Keep fewer variables"
  )
  as.matrix(object)
}

choose_assay <- function(assay, names, owner) {
  index <- if (is.character(assay)) match(assay, names) else assay
  if (!is_number(index) || !index %in% seq_along(names)) {
    abort(
      paste0("There is no assay ", shown_value(assay), " in ", owner, "."),
      paste0(
        "It has ", counted(length(names), "assay"),
        if (any(nzchar(names))) paste(":", listing(names, 10L)),
        ". Set `assay` to a name or a number, or to a list with one for each table."
      )
    )
  }
  index
}

# The values of an experiment, with columns named and ordered as the patients of the study.
by_patient <- function(values, study, experiment) {
  map <- MultiAssayExperiment::sampleMap(study)
  own <- map$assay == experiment
  colnames(values) <- map$primary[own][match(colnames(values), map$colname[own])]
  patients <- rownames(MultiAssayExperiment::colData(study))
  values[, order(match(colnames(values), patients)), drop = FALSE]
}
