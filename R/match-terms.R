# Evaluates the recipe of a formula (see read-formula.R) on the matched samples.

# The value of each call, as groups or numbers. `source` has the `recipe`, the
# `variables` that it needs, and the `scope` in which to find functions.
evaluate_calls <- function(source, arg, samples) {
  Map(function(call, label) {
    value <- tryCatch(eval(call, source$variables, source$scope), error = identity)
    if (inherits(value, "error") || is.function(value)) {
      value <- retry_if_missing(call, source) %||% reject_call(call, label, value, source, arg)
    }
    if (NROW(value) != samples) {
      abort(
        paste0(
          code(label), " in the formula ", code(arg), " has ", counted(NROW(value), "value"),
          ", but there are ", counted(samples, "sample"), "."
        ),
        "Make it a column of `data`, or give it a value for each row of `x`."
      )
    }
    value
  }, source$recipe$calls, names(source$recipe$calls))
}

# poly() and the like refuse missing values, where other terms pass them on.
retry_if_missing <- function(call, source) {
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
      paste0("Check its spelling. The sample sheet has ", listing(closest, 5L, code), ".")
    }
  )
}

# The calls whose value for a sample depends on the others, as in cut(age, 3). Each is tried on
# single samples, and on half of them in case that fails.
relative_calls <- function(recipe, source, samples) {
  plain <- function(value) as.vector(if (is.factor(value)) as.character(value) else unclass(value))
  trials <- c(as.list(evenly(samples, 8L)), list(seq_len(samples %/% 2L)))
  names(Filter(function(call) {
    on_rows <- function(rows) {
      variables <- lapply(source$variables, take_rows, rows)
      tryCatch(suppressWarnings(eval(call, variables, source$scope)), error = function(error) NULL)
    }
    whole <- on_rows(seq_len(samples))
    differs <- function(rows) {
      part <- on_rows(rows)
      !is.null(part) && !isTRUE(all.equal(plain(part), plain(take_rows(whole, rows))))
    }
    is.call(call) && (is.null(whole) || !is.null(Find(differs, trials)))
  }, recipe$calls))
}

# The `call` that gave this `value`, with its knots, centres and scales written out. So are those
# of the calls within it, as in ns(scale(age), 3).
fix_bases <- function(value, call, source) {
  for (k in which(vapply(as.list(call), is.call, NA) & seq_along(call) > 1L)) {
    inner <- tryCatch(
      suppressWarnings(eval(call[[k]], source$variables, source$scope)),
      error = function(error) NULL
    )
    if (is.numeric(inner)) call[[k]] <- fix_bases(inner, call[[k]], source)
  }
  stats::makepredictcall(value, call)
}

# The table of a formula's terms. It keeps its `source`, to be evaluated again
# if samples are dropped. A recipe that was fitted before keeps its bases.
formula_table <- function(source, arg, ids, samples) {
  values <- evaluate_calls(source, arg, samples)
  recipe <- source$recipe
  fitted <- !is.null(recipe$levels)
  factors <- names(Filter(is.factor, values))
  if (!fitted) recipe$calls <- Map(fix_bases, values, recipe$calls, list(source))
  values <- Map(function(value, label) {
    columns <- flatten_columns(stats::setNames(list(value), label))
    Map(check_annotation, columns, names(columns), arg)
  }, values, names(values))
  if (fitted) {
    values <- Map(function(columns, label) {
      lapply(columns, as_fitted, recipe$levels[[label]], label)
    }, values, names(values))
  } else {
    groups <- Filter(is.character, lapply(values, `[[`, 1L))
    recipe$levels <- lapply(groups, function(column) unique(column[!is.na(column)]))
  }
  terms <- Map(function(members, label) {
    term_columns(values[members], recipe$levels, label, arg)
  }, recipe$terms, names(recipe$terms))
  columns <- do.call(c, unname(terms))
  list(
    arg = arg, values = list2DF(columns, samples), ids = ids, names = names(columns),
    positions = seq_along(columns), term = rep(names(terms), lengths(terms)),
    # Numbers that went through a function are meant as numbers.
    meant = union(setdiff(names(columns), recipe$needs), factors), source = source, recipe = recipe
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
  suffix <- if (length(products) > 1L) paste0(".", seq_along(products))
  stats::setNames(products, paste0(label, suffix))
}
