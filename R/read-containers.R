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
  } else if (is_a(object, "ExperimentList")) {
    held(names(object), function(k) object[[k]], NULL)
  } else if (is_a(object, c("phyloseq", "otu_table"))) {
    counts <- phyloseq::otu_table(object)
    turn <- if (phyloseq::taxa_are_rows(counts)) identity else t
    sheet <- if (is_a(object, "phyloseq")) phyloseq::sample_data(object, errorIfNULL = FALSE)
    held("otu_table", function(k) turn(counts@.Data), sheet)
  } else if (is_a(object, "DGEList")) {
    held("counts", function(k) object$counts, without_placeholder(object$samples))
  } else if (is_a(object, c("EList", "EListRaw"))) {
    held("E", function(k) object$E, object$targets)
  }
}

# edgeR puts all samples into one `group` if it is given none.
without_placeholder <- function(samples) {
  if (identical(levels(samples$group), "1")) samples$group <- NULL
  samples
}

# The `values` of an object with samples in rows, and for a container what take_assay() gives.
unwrap_assay <- function(object, arg, assay, fitted) {
  if (is.null(contents(object))) {
    return(list(values = unwrap(object, arg)))
  }
  taken <- take_assay(object, arg, assay, fitted)
  taken$values <- t(taken$values)
  taken
}

# The `values` of an assay, the `path` of names that leads to it, and the `sheets` on that way.
# An experiment of a MultiAssayExperiment may hold several in turn, so `assay` may have two parts.
take_assay <- function(object, arg, assay, fitted, outer = NULL) {
  held <- contents(object)
  owner <- paste0(if (!is.null(outer)) paste0("experiment ", quoted(outer), " of "), code(arg))
  labels <- ifelse(nzchar(held$assays), held$assays, seq_along(held$assays))
  wanted <- if (length(assay) > 0L) assay[[1L]] else default_assay(labels, fitted, owner, outer)
  chosen <- choose_assay(wanted, object, owner)
  name <- labels[chosen]
  values <- held$get(chosen)
  taken <- if (!is.null(contents(values))) {
    take_assay(values, arg, assay[-1L], fitted, name)
  } else if (length(assay) <= 1L) {
    list(values = densify(values, arg, paste("Assay", quoted(name), "of", owner)))
  } else {
    abort(
      paste0("Assay ", quoted(name), " of ", owner, " is one table, and holds no further assays."),
      "Give `assay` only its name."
    )
  }
  if (is_a(object, "MultiAssayExperiment")) taken <- by_patient(taken, object, name)
  # An experiment's only assay needs no name.
  taken$path <- c(if (is.null(outer) || length(labels) > 1L) name, taken$path)
  sheet <- list(sheet = held$sheet, owner = arg, tier = if (is.null(outer)) 1L else 2L)
  taken$sheets <- c(if (!is.null(held$sheet)) list(sheet), taken$sheets)
  taken
}

# The assay that a fit took, or else the first.
default_assay <- function(labels, fitted, owner, outer) {
  found <- match(fitted, labels, 0L)
  if (any(found > 0L) || length(labels) <= 1L) {
    return(max(found, 1L))
  }
  text <- paste0(
    "Using assay ", quoted(labels[1L]), " of ", owner, ", the first of ", length(labels),
    ". To use another, set `assay`",
    if (!is.null(outer)) paste0(" for that table to ", deparse1(c(outer, labels[2L]))), "."
  )
  if (is.null(fitted)) {
    inform(text)
  } else {
    warn(paste0("The fit took assay ", listing(fitted), ", which ", owner, " lacks."), text)
  }
  1L
}

check_not_seurat <- function(object, arg) {
  if (isS4(object) && class(object)[1L] %in% c("Seurat", "Assay", "Assay5", "SCTAssay")) {
    abort(
      paste(code(arg), "is an object of Seurat, which cannot be read as it is."),
      paste0(
        "Pass one of its tables with the cells in rows, as with Matrix::t(",
        "SeuratObject::GetAssayData(", arg, ", assay = \"RNA\")), and its meta.data as `data`."
      )
    )
  }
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

choose_assay <- function(assay, object, owner) {
  names <- contents(object)$assays
  index <- if (is.character(assay)) match(assay, names) else assay
  if (!is_number(index) || !index %in% seq_along(names)) {
    others <- if (is_a(object, "SingleCellExperiment")) SingleCellExperiment::altExpNames(object)
    abort(
      paste0("There is no assay ", shown_value(assay), " in ", owner, "."),
      if (isTRUE(assay %in% others)) {
        paste0(
          "That is an alternative experiment, so pass SingleCellExperiment::altExp(",
          sub(".*`(.*)`$", "\\1", owner), ", ", quoted(assay), ") as the table."
        )
      } else {
        paste0(
          "It has ", counted(length(names), "assay"),
          if (any(nzchar(names))) paste(":", listing(names, 10L)),
          ". Set `assay` to a name or a number, or to a list with one for each table."
        )
      }
    )
  }
  index
}

# What was `taken` of an experiment, with its samples named and ordered as the study's patients.
by_patient <- function(taken, study, experiment) {
  map <- MultiAssayExperiment::sampleMap(study)
  own <- map$assay == experiment
  patients <- map$primary[own][match(colnames(taken$values), map$colname[own])]
  order <- order(match(patients, rownames(MultiAssayExperiment::colData(study))))
  taken$values <- `colnames<-`(taken$values, patients)[, order, drop = FALSE]
  taken$sheets <- lapply(taken$sheets, function(inner) {
    inner$sheet <- `attr<-`(unwrap(inner$sheet, inner$owner), "row.names", patients)
    inner
  })
  taken
}
