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

# The `values` of a block with samples in rows, and the `assay` that they are.
unwrap_block <- function(block, arg, assay) {
  held <- contents(block)
  if (is.null(held)) {
    return(list(values = unwrap(block, arg)))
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

densify <- function(block, arg) {
  if (!isS4(block) || length(dim(block)) != 2L) {
    return(block)
  }
  check_memory(
    8 * prod(as.double(dim(block))),
    paste0("A dense copy of ", code(arg), " (", shape(dim(block)), ")"),
    "Keep fewer variables"
  )
  as.matrix(block)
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

# The assay to take from each block.
check_assay <- function(assay, x, y) {
  if (is.null(assay)) {
    if (is_a(x, "MultiAssayExperiment") && is_a(y, "MultiAssayExperiment")) {
      abort(
        paste0("`assay` must choose among the experiments ", listing(contents(x)$assays, 10L), "."),
        "Give it a list of two names, for `x` and `y`."
      )
    }
    return(list())
  }
  if (is.null(contents(x)) && is.null(contents(y))) {
    abort(
      "`assay` is set, but neither `x` nor `y` has assays.",
      "Leave it out, unless a block is a Bioconductor object."
    )
  }
  if (!is.vector(assay) || !length(assay) %in% 1:2) {
    reject("assay", "a name or number, or a list of two for `x` and `y`", assay)
  }
  if (setequal(names(assay), c("x", "y"))) assay <- assay[c("x", "y")]
  stats::setNames(rep_len(as.list(assay), 2L), c("x", "y"))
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

# Two experiments of a study seldom have all their patients in common.
keep_common_patients <- function(tables) {
  common <- intersect(tables$x$ids, tables$y$ids)
  lapply(tables, function(table) {
    kept <- table$ids %in% common
    repeated <- unique(table$ids[kept & duplicated(table$ids)])
    if (length(repeated) > 0L || !any(kept)) {
      has <- if (any(kept)) paste("several samples of", listing(repeated)) else "no shared patient"
      abort(
        paste0("Experiment ", quoted(table$assay), " has ", has, "."),
        "Each needs one sample of each patient: select those, or use mergeReplicates()."
      )
    }
    if (!all(kept)) {
      inform(
        "Kept the ", sum(kept), " of ", length(kept), " patients of ", quoted(table$assay),
        " that are in both experiments."
      )
    }
    keep_rows(table, kept)
  })
}
