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
    held(
      names(MultiAssayExperiment::experiments(object)), function(k) by_patient(object, k),
      MultiAssayExperiment::colData(object)
    )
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
  held <- contents(object)
  if (is.null(held)) {
    return(list(values = unwrap(object, arg)))
  }
  chosen <- choose_assay(assay, held$assays, arg)
  name <- if (nzchar(held$assays[chosen])) held$assays[chosen] else as.character(chosen)
  if (is.null(assay) && length(held$assays) > 1L) {
    inform(
      "Using assay ", quoted(name), " of ", code(arg), ", the first of ", length(held$assays),
      ". Set `assay` for another."
    )
  }
  list(values = t(densify(held$get(chosen), arg)), assay = name)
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
    as.data.frame(object, optional = TRUE)
  } else {
    densify(object, arg)
  }
}

densify <- function(object, arg) {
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

choose_assay <- function(assay, names, arg) {
  assay <- assay %||% 1L
  index <- if (is.character(assay)) match(assay, names) else assay
  if (!is_number(index) || !index %in% seq_along(names)) {
    abort(
      paste0(code(arg), " has no assay ", shown_value(assay), "."),
      paste0(
        "It has ", counted(length(names), "assay"),
        if (any(nzchar(names))) paste(":", listing(names, 10L)),
        ". Give `assay` a name or number, or a list of two for `x` and `y`."
      )
    )
  }
  index
}

# An experiment, with its columns named and ordered as the patients of the study.
by_patient <- function(study, k) {
  experiments <- MultiAssayExperiment::experiments(study)
  held <- contents(experiments[[k]])
  values <- if (is.null(held)) experiments[[k]] else held$get(1L)
  map <- MultiAssayExperiment::sampleMap(study)
  own <- map$assay == names(experiments)[k]
  colnames(values) <- map$primary[own][match(colnames(values), map$colname[own])]
  patients <- rownames(MultiAssayExperiment::colData(study))
  values[, order(match(colnames(values), patients)), drop = FALSE]
}
