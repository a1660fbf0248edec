# Covariates, blocks and subjects that are given as a formula. Its variables are
# first matched to the samples like any other table, and only then is it
# evaluated, so that a basis such as splines::ns() rests on the analysed samples.

is_formula <- function(value) inherits(value, "formula")

# A recipe holds what it takes to evaluate a formula on any samples:
#   calls      an expression for each of its variables, with constants filled in
#   terms      for each term, the calls that it multiplies
#   needs      the names in the calls that have a value for each sample
#   levels     once fitted, the groups of each call that gives groups
# Returns it with the values that came from `outside` the sheet.
read_formula <- function(formula, arg, sheet, samples) {
  parsed <- parse_formula(formula, arg, sheet)
  needs <- character()
  outside <- list()
  resolve <- function(leaf) {
    name <- if (is.name(leaf)) as.character(leaf) else deparse1(leaf)
    if (!name %in% names(sheet)) {
      value <- tryCatch(eval(leaf, sheet, environment(formula)), error = function(error) NULL)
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
    outside = outside, scope = environment(formula), known = names(sheet)
  )
}

parse_formula <- function(formula, arg, sheet) {
  refuse <- function(what, remedy) abort(paste0("The formula ", code(arg), " ", what, "."), remedy)
  if (length(formula) != 2L) refuse("has a left side", "Start it with `~`, as in `~ age + sex`.")
  if ("." %in% all.vars(formula) && is.null(sheet)) {
    refuse("has a dot, which stands for the columns of `data`", "Pass `data` too.")
  }
  terms <- tryCatch(
    stats::terms(formula, data = if (!is.null(sheet)) list2DF(lapply(sheet, is.null))),
    error = function(error) refuse("is not valid", conditionMessage(error))
  )
  calls <- as.list(attr(terms, "variables"))[-1L]
  heads <- vapply(calls, function(call) if (is.call(call)) deparse1(call[[1L]]) else "", "")
  if (any(heads %in% c("|", "||"))) {
    refuse("has a random effect", "Give the groups to scca(), as in `subjects = ~ patient`.")
  }
  if ("offset" %in% heads) refuse("has an offset", "Make it a plain term.")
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

# The value of each call, as groups or numbers. `source` has the `recipe`, the
# `variables` that it needs, and the `scope` in which to find functions.
evaluate_calls <- function(source, arg, samples) {
  Map(function(call, label) {
    value <- tryCatch(eval(call, source$variables, source$scope), error = identity)
    if (inherits(value, "error") || is.function(value)) {
      value <- retry_without_gaps(call, source) %||% reject_call(call, label, value, source, arg)
    }
    if (NROW(value) != samples) {
      abort(
        paste0(
          code(label), " in the formula ", code(arg), " has ", counted(NROW(value), "value"),
          ", and there are ", counted(samples, "sample"), "."
        ),
        "Make it a column of `data`, or give it a value for each row of `x`."
      )
    }
    value
  }, source$recipe$calls, names(source$recipe$calls))
}

# poly() and the like refuse missing values, where other terms pass them on.
retry_without_gaps <- function(call, source) {
  used <- source$variables[intersect(all.vars(call), names(source$variables))]
  tryCatch(error = function(error) NULL, {
    complete <- do.call(stats::complete.cases, unname(used))
    value <- eval(call, lapply(used, take_rows, complete), source$scope)
    take_rows(value, match(seq_along(complete), which(complete)))
  })
}

reject_call <- function(call, label, failure, source, arg) {
  unknown <- setdiff(all.vars(call), names(source$variables))
  if (length(unknown) == 0L) {
    abort(
      paste0(code(label), " in the formula ", code(arg), " cannot be evaluated."),
      conditionMessage(failure)
    )
  }
  known <- source$known
  abort(
    paste0("The formula ", code(arg), " uses ", code(unknown[1L]), ", which was not found."),
    if (length(known) == 0L) {
      "Pass the sample sheet that has it as `data`."
    } else {
      closest <- known[order(utils::adist(unknown[1L], known, ignore.case = TRUE))]
      paste0("The sample sheet has ", listing(closest, 5L, code), ".")
    }
  )
}

take_rows <- function(value, rows) {
  if (length(dim(value)) == 2L) value[rows, , drop = FALSE] else value[rows]
}

# The table of a formula's terms. It keeps its `source`, to be evaluated again
# if samples are dropped. A recipe that was fitted before keeps its bases.
formula_table <- function(source, arg, ids, samples) {
  values <- evaluate_calls(source, arg, samples)
  recipe <- source$recipe
  fitted <- !is.null(recipe$levels)
  if (!fitted) recipe$calls <- Map(stats::makepredictcall, values, recipe$calls)
  values <- Map(function(value, label) {
    columns <- flatten_columns(stats::setNames(list(value), label))
    Map(check_annotation, columns, names(columns), arg)
  }, values, names(values))
  groups <- Filter(is.character, lapply(values, `[[`, 1L))
  if (fitted) {
    Map(check_seen, groups, recipe$levels[names(groups)], names(groups))
  } else {
    recipe$levels <- lapply(groups, function(column) unique(column[!is.na(column)]))
  }
  terms <- Map(function(members, label) {
    term_columns(values[members], recipe$levels, label, arg)
  }, recipe$terms, names(recipe$terms))
  columns <- do.call(c, unname(terms))
  list(
    arg = arg, values = list2DF(columns, samples), ids = ids, names = names(columns),
    positions = seq_along(columns), term = rep(names(terms), lengths(terms)),
    source = source, recipe = recipe
  )
}

# An interaction is all products of its members' columns or indicators. Those
# that repeat a main effect are harmless, since collinear covariates count once.
term_columns <- function(members, levels, label, arg) {
  if (length(members) == 1L || arg != "covariates") {
    return(do.call(c, unname(members)))
  }
  members <- Map(function(columns, groups) {
    if (is.null(groups)) columns else lapply(groups, function(group) (columns[[1L]] == group) + 0)
  }, members, levels[names(members)])
  check_memory(
    8 * length(members[[1L]][[1L]]) * prod(lengths(members)), paste("The term", code(label)),
    "Use fewer groups"
  )
  products <- Reduce(function(a, b) do.call(c, lapply(a, function(u) lapply(b, `*`, u))), members)
  stats::setNames(products, paste0(label, if (length(products) > 1L) paste0(".", seq_along(products))))
}
