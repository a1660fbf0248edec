#' Size and power by simulation
#'
#' Simulates data from [scca_simulate()] for every combination of `n`, `p`, `model`, `tau` and
#' `breadth`, and applies every method at every `s` to each data set. Model N is run once, at
#' `tau = 0`. Use it to see how many samples a study needs. [sccatest-glossary] defines the terms.
#'
#' To plan a study for [scca()], give the strength of the relation as `tau`, and the number of its
#' variables in each table as `breadth`. The model is then `"broad"`, and the method `"scca"`. A
#' pilot study's `correlation` and counts of members are cautious guesses at both. Count subjects
#' in `n`, and add one for each covariate. Zeros and missing values cost power too.
#'
#' @param n,p Vectors of whole numbers: the numbers of samples, and of variables in each table.
#' @param model A character vector: any of `"N"`, `"A1"`, `"A2"` and `"broad"`.
#' @param tau A numeric vector: the true root-Pillai traces. For one relation, that is the
#'   correlation of its best scores.
#' @param breadth `NULL`, or a vector of whole numbers: how many variables of each table carry the
#'   `"broad"` relation.
#' @inheritParams scca_simulate
#' @param s A vector of whole numbers: how many variables to select from each table. If
#'   `"scca"` is the only method, the default is 3, as in [scca()].
#' @param methods A character vector: any of `"scca"` ([scca()]), `"one_step"` ([sccatest()]),
#'   `"permutation"` ([scca_permtest()]), and the methods of [scca_classical()].
#' @param replicates A whole number: how many data sets to simulate for each setting.
#' @param ... Settings for the tests: `search`, `tolerance`, `target`,
#'   `orderings`, `burn_in` and `stride` of [sccatest()], `permutations` of
#'   [scca_permtest()], `resamples` of [scca()], and `transform` for all. The paper's study has
#'   `orderings = 1`.
#' @param alpha A number between 0 and 1: the significance level of the tests.
#' @inheritParams sccatest
#' @return A data frame of class `"scca_power"` with a row for each setting and
#'   method: `n`, `p`, `model`, `tau`, any `breadth`, `s`, `method`, `replicates`, the share
#'   `rejected`, and its Monte Carlo standard error `mc_error`. Its attribute
#'   `"estimates"` is a data frame with a row for each replicate of those. It adds the
#'   columns `replicate`, `estimate` (of the one-step method) and `p.value`.
#' @examples
#' # A relation of 0.5 among 20 of 100 variables. Use more replicates for a real plan.
#' set.seed(1)
#' scca_power(n = c(40, 80), p = 100, tau = 0.5, breadth = 20, replicates = 20)
#'
#' power <- scca_power(
#'   n = 200, p = 10, model = "A1", tau = c(0.2, 0.5), s = 3,
#'   methods = c("one_step", "bonferroni"), replicates = 40, orderings = 1
#' )
#' power
#' plot(power)
#' plot(power, "estimates")
#' @export
scca_power <- function(n, p, model = "N", tau = 0, s = 1, methods = "one_step", replicates = 500,
                       ..., alpha = 0.05, threads = getOption("sccatest.threads", 2),
                       progress = interactive(), breadth = NULL, cohesion = 0.25) {
  check_dots(..., passed_on = unique(unlist(method_settings)))
  if (missing(n) || missing(p)) {
    abort("`n` or `p` is missing.", "Give the numbers of samples and of variables.")
  }
  engine <- new_engine(threads, progress)
  alpha <- check_probability(alpha, "alpha")
  replicates <- check_count(replicates, "replicates")
  if (!is.null(breadth) && missing(model)) model <- "broad"
  if (!is.null(breadth) && missing(methods)) methods <- "scca"
  grid <- power_grid(n, p, model, tau, breadth, cohesion)
  if (identical(methods, "scca") && missing(s)) s <- min(formals(scca)$sx, grid$p)
  job <- list(
    grid = grid, s = unique(check_count(s, "s", several = TRUE)),
    methods = check_choice(methods, "methods", names(method_settings), several = TRUE),
    settings = list(...), cohesion = cohesion, generator = RNGkind()
  )
  cells <- expand.grid(s = job$s, method = job$methods, stringsAsFactors = FALSE)
  runs <- nrow(grid) * as.double(replicates)
  check_memory(
    200 * runs * nrow(cells), paste0("`replicates = ", big(replicates), "`"), "Ask for fewer"
  )

  # Settings take turns, so that chunks are equally slow and errors come early.
  setting <- rep(seq_len(nrow(grid)), replicates)
  tasks <- rbind(setting, seed = sample.int(.Machine$integer.max, runs))
  outcomes <- do.call(rbind, map_chunks(tasks, replicate_chunk, job, engine, "Simulating"))

  rows <- cbind(
    grid[rep(seq_len(nrow(grid)), each = nrow(cells)), ],
    cells[rep(seq_len(nrow(cells)), nrow(grid)), ]
  )
  rejected <- rowMeans(matrix(outcomes[, "p.value"] <= alpha, nrow(rows)))
  each <- cbind(
    rows[rep(seq_len(nrow(rows)), replicates), ],
    replicate = rep(seq_len(replicates), each = nrow(rows)), as.data.frame(outcomes)
  )
  structure(
    plain_frame(cbind(
      rows,
      replicates = replicates, rejected = rejected,
      mc_error = sqrt(rejected * (1 - rejected) / replicates)
    )),
    class = c("scca_power", "data.frame"), estimates = plain_frame(each), alpha = alpha,
    target = check_choice(
      job$settings$target %||% "root_pillai", "target", names(targets)
    ),
    format_version = format_version
  )
}

# The settings that each method takes.
method_settings <- list(
  one_step = c("search", "tolerance", "target", "orderings", "burn_in", "stride", "transform"),
  permutation = c("permutations", "transform"),
  manova = "transform", selected = "transform", bonferroni = "transform",
  higher_criticism = "transform", scca = c("resamples", "transform")
)

power_grid <- function(n, p, model, tau, breadth, cohesion) {
  grid <- expand.grid(
    breadth = if (is.null(breadth)) NA else check_count(breadth, "breadth", several = TRUE),
    tau = check_nonnegative(tau, "tau", several = TRUE),
    model = check_choice(model, "model", model_names, several = TRUE),
    p = check_count(p, "p", several = TRUE), n = check_count(n, "n", several = TRUE),
    stringsAsFactors = FALSE
  )
  if (any(grid$model != "N")) grid$tau[grid$model == "N"] <- 0
  Map(check_model, grid$model, grid$tau, grid$p)
  check_breadth(if (!is.null(breadth)) max(breadth), cohesion, grid$model, grid$p)
  grid$breadth[grid$model != "broad"] <- NA
  unique(grid[c("n", "p", "model", "tau", if (!is.null(breadth)) "breadth")])
}

# Each replicate has its own seed, and so the same result on any worker.
replicate_chunk <- function(job, tasks, engine) {
  old_options <- options(sccatest.kernel = engine$kernel)
  on.exit(options(old_options))
  with_random_state_kept(do.call(rbind, lapply(seq_len(ncol(tasks)), function(k) {
    suppressWarnings(
      set.seed(tasks["seed", k], job$generator[1L], job$generator[2L], job$generator[3L])
    )
    setting <- Filter(Negate(is.na), as.list(job$grid[tasks["setting", k], ]))
    data <- do.call(scca_simulate, c(setting, job["cohesion"]))
    outcomes <- lapply(job$methods, apply_method, data, job, engine$threads)
    engine$report(k / ncol(tasks))
    do.call(rbind, outcomes)
  })))
}

apply_method <- function(method, data, job, threads) {
  settings <- job$settings[names(job$settings) %in% method_settings[[method]]]
  run <- function(test, ...) {
    arguments <- c(data[c("x", "y")], list(..., threads = threads, progress = FALSE), settings)
    suppressWarnings(do.call(test, arguments), classes = "sccatest_warning")
  }
  if (method == "one_step") {
    path <- run(scca_path, s = job$s)
    return(cbind(estimate = path$estimate, p.value = path$p.value))
  }
  p_values <- vapply(job$s, function(s) {
    if (method == "permutation") {
      run(scca_permtest, sx = s, pairs = 1)$p.value
    } else if (method == "scca") {
      run(scca, sx = s, relations = 0)$p.value
    } else {
      run(scca_classical, method = method, sx = s)$p.value
    }
  }, numeric(1L))
  cbind(estimate = NA_real_, p.value = p_values)
}
