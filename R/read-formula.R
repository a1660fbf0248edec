# Covariates, blocks and subjects that are given as a formula. Its variables are
# first matched to the samples like any other table, and only then is it
# evaluated, so that a basis such as splines::ns() rests on the analysed samples.

is_formula <- function(value) inherits(value, "formula")

# Those of the `formulas` that have any terms.
read_formulas <- function(formulas, sheets, samples) {
  sources <- Map(read_formula, formulas, names(formulas), list(sheets), samples)
  Filter(function(source) length(source$recipe$terms) > 0L, sources)
}

# A recipe holds what it takes to evaluate a formula on any samples:
#   calls      an expression for each of its variables, with constants filled in
#   terms      for each term, the calls that it multiplies
#   needs      the names in the calls that have a value for each sample
#   levels     once fitted, the groups of each call that gives groups
#   relative   once fitted, the calls that cannot be evaluated on new samples
# Returns it with the values that came from `outside` the sheets.
read_formula <- function(formula, arg, sheets, samples) {
  columns <- sheet_columns(sheets)
  # A dot stands for all columns of the first sheet but the IDs and the empty ones.
  dot <- if (length(sheets) > 0L) {
    filled <- names(Filter(function(column) !all(is.na(column)), sheets[[1L]]$columns))
    setdiff(as.character(filled), c("", key_columns(sheets[[1L]])))
  }
  parsed <- parse_formula(formula, arg, dot)
  needs <- character()
  outside <- list()
  resolve <- function(leaf) {
    name <- if (is.name(leaf)) as.character(leaf) else deparse1(leaf)
    if (!name %in% names(columns)) {
      value <- tryCatch(eval(leaf, columns, environment(formula)), error = function(error) NULL)
      if (is.null(value) || is.function(value)) {
        return(leaf)
      }
      if (NROW(value) < samples) {
        return(value)
      }
      outside[[name]] <<- value
    }
    needs <<- union(needs, name)
    as.name(name)
  }
  calls <- lapply(parsed$calls, map_leaves, resolve)
  list(
    recipe = list(calls = calls, terms = parsed$terms, needs = needs),
    outside = outside, scope = environment(formula), known = unique(names(columns)),
    call = call("~", formula[[2L]])
  )
}

parse_formula <- function(formula, arg, dot) {
  refuse <- function(what, remedy) abort(paste0("The formula ", code(arg), " ", what, "."), remedy)
  if (length(formula) != 2L) refuse("has a left side", "Start it with `~`, as in `~ age + sex`.")
  if ("." %in% all.vars(formula) && is.null(dot)) {
    refuse("has a dot, which stands for the columns of `data`", "Pass the sample sheet as `data`.")
  }
  terms <- tryCatch(
    stats::terms(formula, data = list2DF(as.list(stats::setNames(nm = dot)))),
    error = function(error) refuse("is not valid", conditionMessage(error))
  )
  calls <- as.list(attr(terms, "variables"))[-1L]
  heads <- vapply(calls, function(call) if (is.call(call)) deparse1(call[[1L]]) else "", "")
  if (any(heads %in% c("|", "||"))) {
    refuse(
      "has a random effect",
      "Remove that term, and name its groups in scca(), as in `subjects = ~ patient`."
    )
  }
  if ("offset" %in% heads) refuse("has an offset", "Write that term without offset().")
  labels <- attr(terms, "term.labels")
  names(calls) <- vapply(calls, deparse1, "")
  members <- lapply(labels, function(label) names(calls)[attr(terms, "factors")[, label] > 0L])
  names(members) <- vapply(members, paste, "", collapse = ":")
  list(calls = calls[unique(unlist(members))], terms = members)
}

# Replaces each name, or part of an object such as `sheet$age`, by change(it).
map_leaves <- function(expression, change) {
  head <- if (is.call(expression)) deparse1(expression[[1L]]) else ""
  if (is.name(expression) || head %in% c("$", "@", "[[")) {
    return(change(expression))
  }
  if (is.call(expression) && !head %in% c("::", "function")) {
    # An empty index, as in m[, 1], is a name that cannot be passed on.
    for (k in which(nzchar(as.character(expression)))[-1L]) {
      expression[k] <- list(map_leaves(expression[[k]], change))
    }
  }
  expression
}
