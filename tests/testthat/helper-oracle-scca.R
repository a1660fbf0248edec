# scca() in slow, literal R. It takes the package's random draws, and nothing else.

oracle_residuals <- function(values, design, ranked) {
  apply(values, 2, function(column) {
    seen <- !is.na(column)
    values <- if (ranked) qnorm(rank(column[seen]) / (sum(seen) + 1)) else column[seen]
    replace(numeric(length(column)), seen, lm.fit(design[seen, , drop = FALSE], values)$residuals)
  })
}

oracle_hat <- function(design) tcrossprod(qr.Q(qr(design))[, seq_len(qr(design)$rank)])

oracle_power <- function(matrix, power) {
  parts <- eigen(matrix, symmetric = TRUE)
  parts$vectors %*% (ifelse(parts$values > 1e-7, abs(parts$values)^power, 0) * t(parts$vectors))
}

# The prepared tables, the hat matrix, and each row's subject and block.
oracle_study <- function(x, y, z, subjects, compare) {
  indicators <- if (compare == "within") outer(subjects, unique(subjects), "==")
  design <- cbind(rep(1, nrow(x)), z, indicators)
  tables <- lapply(list(x = x, y = y), oracle_residuals, design, TRUE)
  if (compare == "between") {
    means <- function(values) apply(values, 2, tapply, subjects, mean)
    design <- means(design)
    tables <- lapply(lapply(tables, means), oracle_residuals, design, FALSE)
    subjects <- seq_len(nrow(design))
  }
  c(lapply(tables, function(values) unname(sweep(values, 2, sqrt(colSums(values^2)), "/"))), list(
    hat = oracle_hat(design), subjects = subjects,
    blocks = if (compare == "within") subjects else rep(1, length(subjects))
  ))
}

oracle_gram <- function(gram, hat, subjects) {
  same <- outer(subjects, subjects, "==")
  leave <- diag(nrow(hat)) - hat
  while (max(abs(gram[same])) > 1e-13) {
    gram[same] <- 0
    gram <- leave %*% gram %*% leave
  }
  gram
}

# Each resample of a bundle, as the matrix that y is multiplied by.
oracle_resamples <- function(bundle) {
  n <- length(bundle$labels)
  odd <- function(bits) vapply(bits, function(value) sum(as.integer(intToBits(value))) %% 2, 1)
  lapply(seq(as.integer(bundle$observed), 255), function(t) {
    if (length(bundle$chunks) == 0) {
      return(diag(bundle$signs * (-1)^odd(bitwAnd(bundle$labels, t))))
    }
    map <- matrix(0, n, n)
    for (k in seq_along(bundle$chunks)) {
      start <- sum(bundle$chunks[seq_len(k - 1)]) + 1
      places <- seq_len(bundle$chunks[k]) - 1
      bits <- 2^(seq_len(log2(bundle$chunks[k])) - 1)
      shift <- sum(bits * odd(bitwAnd(bundle$labels[start + bits], t)))
      map[cbind(bundle$rows_x[start + places], bundle$rows_y[start + bitwXor(places, shift)])] <- 1
    }
    map
  })
}

oracle_trace <- function(parts, x, y) {
  cross <- parts$xy[x, y, drop = FALSE]
  sum(diag(solve(parts$xx[x, x], cross) %*% solve(parts$yy[y, y], t(cross))))
}

# Each pair's |z|, where y has its rows moved by `order` and is multiplied by `map`.
oracle_scores <- function(study, map = diag(nrow(study$x)), order = seq_len(nrow(study$x))) {
  m <- 1 / (nrow(study$x) - sum(diag(study$hat)))
  w <- own_variance_weight
  v <- apply(study$y[order, ], 2, function(y) colSums(rowsum(study$x * y, study$subjects)^2))
  abs(crossprod(study$x, map %*% study$y)) / sqrt(pmax(m, w * v + (1 - w) * m))
}

# The greedy path's root traces, from correlations within and between the tables.
# It starts from the best of the `scores`, which replaces that pair's correlation.
oracle_path <- function(parts, scores, sx, sy) {
  first <- arrayInd(oracle_first_best(t(scores)), rev(dim(scores)))
  x <- first[2]
  y <- first[1]
  traces <- oracle_trace(parts, x, y)
  excess <- traces - max(scores)^2
  while (length(x) < sx || length(y) < sy) {
    new_x <- if (length(x) < sx) setdiff(seq_len(nrow(parts$xy)), x)
    new_y <- if (length(y) < sy) setdiff(seq_len(ncol(parts$xy)), y)
    scores <- c(
      vapply(new_x, function(k) oracle_trace(parts, c(x, k), y), 1),
      vapply(new_y, function(k) oracle_trace(parts, x, c(y, k)), 1)
    )
    best <- oracle_first_best(scores)
    if (best <= length(new_x)) x <- c(x, new_x[best]) else y <- c(y, new_y[best - length(new_x)])
    traces <- c(traces, scores[best])
  }
  sqrt(traces - excess)
}

# The statistics of one kind, the observed first, and the resampled scores.
oracle_kind <- function(study, kind, bundles, sx, sy) {
  n <- nrow(study$x)
  if (kind == "flips") {
    together <- study$subjects
    blocks <- (diag(n) - study$hat) * outer(together, together, "==")
    weights <- oracle_power(blocks, -inflation_power)
  } else {
    together <- if (max(study$blocks) > 1) study$blocks else seq_len(n)
    weights <- diag(n) * ((n - max(study$blocks)) / (n - sum(diag(study$hat))))^inflation_power
    if (max(study$blocks) == 1) {
      sizes <- c(table(study$subjects))
      pieces <- cut_into_pieces(sizes, rep(1, length(sizes)))$depth
      weights <- weights * (sum(sizes^2) / sum(pieces^2))^splitting_power
    }
  }
  maps <- lapply(do.call(c, lapply(bundles, oracle_resamples)), `%*%`, weights)
  grams <- lapply(study$grams, lapply, function(one) oracle_gram(one$gram, one$hat, together))
  runs <- lapply(c(list(diag(n)), maps), function(map) {
    parts <- list(
      xx = crossprod(study$x), yy = crossprod(study$y), xy = crossprod(study$x, map %*% study$y)
    )
    order <- if (kind == "flips") seq_len(n) else max.col(map, "first")
    scores <- oracle_scores(study, map, order) / sqrt(n - sum(diag(study$hat)))
    list(
      path = oracle_path(parts, scores, sx, sy), sizes = scores,
      dense = vapply(grams, function(two) sum(two$x * map %*% two$y %*% t(map)), 1)
    )
  })
  list(
    statistics = cbind(
      sparse = apply(scale(do.call(rbind, lapply(runs, `[[`, "path"))), 1, max),
      scale(do.call(rbind, lapply(runs, `[[`, "dense")))
    ),
    sizes = lapply(runs[-1], `[[`, "sizes")
  )
}

oracle_p_values <- function(nulls, weight) {
  each <- lapply(nulls, function(null) {
    apply(null$statistics, 2, function(values) vapply(values, \(own) mean(values >= own - 1e-7), 1))
  })
  parts <- pmax(each[[1]][1, ], each[[2]][1, ])
  together <- function(some) {
    smallest <- function(p) min((p / c(weight, 1, 1)[seq_along(p)])[some])
    shares <- vapply(each, function(p) mean(apply(p, 1, smallest) <= smallest(parts)), 1)
    max(shares, min(parts[some]))
  }
  c(both = together(TRUE), sparse = parts[["sparse"]], dense = together(-1))
}

# Every pair, the strongest first. All are candidates where there are at most 100.
oracle_pairs <- function(study, nulls, p_value) {
  correlations <- study$correlations
  z <- oracle_scores(study)
  pairs <- arrayInd(order(-z), dim(z))
  sizes <- z[pairs] / sqrt(nrow(study$x) - sum(diag(study$hat)))
  bin <- function(size) floor(pmin(size + 1e-10, 1 - 1e-10) * 2^14)
  wider <- if (nrow(z) >= ncol(z)) row(z) else col(z)
  by_kind <- lapply(nulls, function(null) {
    counted <- if (length(null$sizes) > 255) null$sizes[-(1:255)] else null$sizes
    # Pairs take turns, in sets of 16 resamples, so that each is in 64 of them.
    sets <- tail(seq(0, length(counted)) - (length(counted) > 255), length(counted)) %/% 16
    turns <- length(unique(sets)) / 4
    in_turn <- function(all, set) all[(wider + set) %% turns == 0]
    sampled <- bin(unlist(Map(in_turn, counted, sets)))
    by_chance <- function(own) {
      if (own >= bin(sizes[max(10, turns)])) {
        return((1 + sum(bin(unlist(counted)) >= own)) / (1 + length(counted)))
      }
      (1 + sum(sampled >= own)) / (length(sampled) / length(z))
    }
    maxima <- vapply(counted, max, 1)
    list(
      p = vapply(sizes, function(size) mean(c(Inf, maxima) >= size - 1e-7), 1),
      rate = vapply(bin(sizes), \(own) by_chance(own) / sum(bin(sizes) >= own), 1)
    )
  })
  larger <- function(field) pmax(by_kind[[1]][[field]], by_kind[[2]][[field]], p_value)
  data.frame(
    position_x = pairs[, 1], position_y = pairs[, 2], correlation = correlations[pairs],
    p.adjusted = larger("p"), q.value = pmin(1, rev(cummin(rev(larger("rate"))))),
    statistic = z[pairs] * sign(correlations[pairs])
  )
}

oracle_swaps <- function(x, y, found) {
  parts <- list(xx = cor(x), yy = cor(y), xy = cor(x, y))
  trace <- function(set) oracle_trace(parts, set$x, set$y)
  repeat {
    trials <- list(found)
    for (side in c("x", "y")) {
      for (column in setdiff(seq_len(ncol(list(x = x, y = y)[[side]])), found[[side]])) {
        for (place in seq_along(found[[side]])) {
          trial <- found
          trial[[side]][place] <- column
          trials <- c(trials, list(trial))
        }
      }
    }
    best <- oracle_first_best(vapply(trials, trace, 1))
    if (best == 1) {
      return(c(found, pillai = trace(found)))
    }
    found <- trials[[best]]
  }
}

oracle_refined <- function(x, y, sx, sy, ...) {
  starts <- list(oracle_greedy(x, y, sx, sy)[c("x", "y")], oracle_second_search(x, y, sx, sy))
  ends <- lapply(Filter(Negate(is.null), starts), function(start) oracle_swaps(x, y, start))
  ends[[oracle_first_best(vapply(ends, `[[`, 1, "pillai"))]]
}

# The sum over each subject's rows of the forms, with the adjustment undone.
oracle_unsmeared <- function(forms, study) {
  n <- nrow(forms)
  leave <- diag(n) - study$hat + oracle_hat(outer(study$blocks, unique(study$blocks), "==") + 0)
  entries <- which(outer(study$subjects, study$subjects, "=="), arr.ind = TRUE)
  smearing <- leave[entries[, 1], entries[, 1]] * leave[entries[, 2], entries[, 2]]
  undone <- oracle_power(smearing, -1) %*% (forms + t(forms))[entries] / 2
  undone[entries[, 1] == entries[, 2]] * (n - sum(diag(study$hat))) / (n - max(study$blocks))
}

oracle_held_out <- function(study, sx, sy, ordering) {
  count <- length(ordering)
  ends <- c(unique(pmin(ceiling(count * 5:9 / 10), count - 2)), count)
  scores <- do.call(rbind, lapply(seq_along(ends[-1]), function(k) {
    fitted <- study$subjects %in% ordering[1:ends[k]]
    found <- oracle_refined(study$x[fitted, ], study$y[fitted, ], sx, sy)
    centred <- function(values) sweep(values, 2, colMeans(values[fitted, , drop = FALSE]))
    x <- centred(study$x[, found$x, drop = FALSE])
    y <- centred(study$y[, found$y, drop = FALSE])
    moment <- function(a, b) oracle_cov(a[fitted, , drop = FALSE], b[fitted, , drop = FALSE])
    forms <- x %*% solve(moment(x, x), moment(x, y)) %*% solve(moment(y, y), t(y))
    forms <- forms / sqrt(found$pillai)
    own <- oracle_unsmeared(forms, study)
    t(vapply(which(study$subjects %in% ordering[(ends[k] + 1):ends[k + 1]]), function(i) {
      others <- !fitted & study$subjects != study$subjects[i]
      c(study$subjects[i], own[i], mean((forms[i, others]^2 + forms[others, i]^2) / 2))
    }, numeric(3)))
  }))
  spread <- sqrt(mean(scores[, 3]))
  estimate <- mean(scores[, 2]) / spread
  influence <- tapply(scores[, 2] / spread - estimate * scores[, 3] / spread^2, scores[, 1], sum)
  c(estimate = estimate, stderr = sqrt(length(influence) * var(c(influence))) / nrow(scores))
}

# For each column with gaps, the regression's fit to it under random signs.
oracle_stand_ins <- function(values, z, subjects, compare) {
  gappy <- which(colSums(is.na(values)) > 0)
  if (length(gappy) == 0) {
    return(NULL)
  }
  sample.int(length(gappy))
  signs <- matrix(sample(c(-1, 1), max(subjects) * length(gappy), TRUE), max(subjects))
  groups <- if (compare == "within") subjects else rep(1, length(subjects))
  design <- cbind(outer(groups, unique(groups), "=="), z) + 0
  compared <- function(column) {
    means <- function(values) apply(cbind(values), 2, tapply, subjects, mean)
    if (compare != "between") means <- identity
    qr.resid(qr(means(design)), means(column))
  }
  do.call(cbind, lapply(seq_along(gappy), function(k) {
    seen <- !is.na(values[, gappy[k]])
    residuals <- c(oracle_residuals(values[, gappy[k], drop = FALSE], design, TRUE))
    fit <- qr(design[seen, , drop = FALSE])
    lost <- replace(residuals, seen, qr.fitted(fit, (residuals * signs[subjects, k])[seen]))
    freedom <- (sum(seen) - fit$rank) / (sum(seen) - length(unique(groups[seen])))
    compared(lost) / sqrt(sum(compared(residuals)^2) * freedom)
  }))
}

# The whole analysis, on the random numbers that scca() takes after this seed.
oracle_scca <- function(data, sx, sy, compare, resamples, seed) {
  subjects <- data$subjects %||% seq_len(nrow(data$x))
  study <- oracle_study(data$x, data$y, data$covariates, subjects, compare)
  set.seed(seed)
  study$stand_ins <- lapply(data[c("x", "y")], oracle_stand_ins, data$covariates, subjects, compare)
  set.seed(seed)
  design <- quietly(
    prepared(data$x, data$y, data$covariates, data$subjects, compare = compare, curves = FALSE)
  )$design
  kinds <- draw_resamples(design, resamples)
  orderings <- draw_orderings(max(study$subjects))
  evened <- Map(oracle_evening, study[c("x", "y")], study$stand_ins, list(study))
  plain <- Map(function(values, stand_ins) {
    list(gram = tcrossprod(cbind(values, stand_ins)), hat = study$hat)
  }, study[c("x", "y")], study$stand_ins)
  grams <- list(dense = plain, evened = Map(`%||%`, lapply(evened, `[[`, "evened"), plain))
  tested <- c(replace(study, c("x", "y"), lapply(evened, `[[`, "half")), list(
    grams = unique(grams), correlations = crossprod(study$x, study$y)
  ))
  names(tested$grams) <- names(grams)[seq_along(tested$grams)]
  nulls <- Map(\(kind, name) oracle_kind(tested, name, kind$bundles, sx, sy), kinds, names(kinds))
  held_out <- rowMeans(apply(orderings, 2, function(order) oracle_held_out(study, sx, sy, order)))
  refined <- oracle_refined(study$x, study$y, sx, sy)
  gradient <- oracle_gradient(cbind(study$x[, refined$x]), cbind(study$y[, refined$y]))$values
  n <- length(gradient)
  influence <- c(tapply(gradient, study$subjects, sum))
  df <- n - sum(diag(study$hat))
  weight <- (df / (4 * log(ncol(study$x) * ncol(study$y))))^2
  p_values <- oracle_p_values(nulls, min(max(weight, 0.2), 1))
  list(
    statistics = lapply(nulls, `[[`, "statistics"), p_values = p_values,
    pairs = oracle_pairs(tested, nulls, p_values[["both"]]),
    estimate = max(held_out[["estimate"]], 0),
    stderr = held_out[["stderr"]], selected = lapply(refined[c("x", "y")], sort),
    sample_estimate = sqrt(refined$pillai),
    sample_stderr = sqrt(length(influence) * var(influence)) / n *
      sqrt((n - max(study$blocks)) / (n - sum(diag(study$hat))))
  )
}
