# The relations of docs/method.md, in slow and literal R.

top_eigenvalue <- function(values) svd(values, 0, 0)$d[1]^2

# The weights of the components.
oracle_components <- function(x, start) {
  for (round in 1:3) {
    parts <- svd(crossprod(x, start))
    weights <- parts$u[, parts$d > 1e-5 * parts$d[1], drop = FALSE]
    start <- x %*% weights
  }
  weights
}

oracle_uniqueness <- function(x, scores) {
  gram <- crossprod(scores) + diag(0.5 * top_eigenvalue(scores), ncol(scores))
  1 - diag(t(x) %*% scores %*% solve(gram, t(scores) %*% x))
}

# The three parts that `x` offers on some `rows`, each as weights of its columns.
oracle_parts <- function(x, y, rows, units, components, uniqueness) {
  usual <- length(rows) / nrow(x)^2
  partners <- apply(abs(crossprod(x[rows, ], y[rows, ])), 1, which.max)
  strength <- vapply(seq_len(ncol(x)), function(j) {
    sums <- tapply(x[rows, j] * y[rows, partners[j]], units[rows], sum)
    abs(sum(sums)) / sqrt(max(usual, (sum(sums^2) + usual) / 2))
  }, 0)
  strongest <- function(strength) {
    lead <- strength - c(sort(strength, decreasing = TRUE), numeric(31))[31]
    diag(lead / max(lead), ncol(x))[, lead > 0, drop = FALSE]
  }
  added <- strength * sqrt(uniqueness[[1]] * uniqueness[[2]][partners])
  list(strongest(strength), components, strongest(added))
}

# Residuals on some `rows`. A column that is `missing` anywhere uses its observed rows.
oracle_readjust <- function(values, rows, design, missing = array(FALSE, dim(values))) {
  adjustment <- design$row_adjustment
  predictors <- cbind(outer(adjustment$blocks, unique(adjustment$blocks), `==`), adjustment$basis)
  vapply(seq_len(ncol(values)), function(j) {
    seen <- !missing[rows, j]
    residuals <- qr.resid(qr(predictors[rows[seen], , drop = FALSE]), values[rows[seen], j])
    replace(numeric(length(rows)), seen, residuals)
  }, numeric(length(rows)))
}

# For each dictionary, the weights of both tables' columns.
oracle_weights <- function(values, rows, design, components, uniqueness, count) {
  parts <- lapply(1:2, function(k) {
    oracle_parts(
      values[[k]], values[[3 - k]], rows, design$units, components[[k]], uniqueness[c(k, 3 - k)]
    )
  })
  lapply(list(2, 1, 2:3), function(taken) {
    sides <- Map(function(x, parts) {
      columns <- lapply(parts[taken], function(part) oracle_readjust(x %*% part, rows, design))
      penalties <- c(0.1, 0.1, 0.3)[taken] * vapply(columns, top_eigenvalue, 0)
      all <- do.call(cbind, columns)
      gram <- crossprod(all) + diag(rep(penalties, vapply(columns, ncol, 0L)), ncol(all))
      root <- solve(chol(gram))
      list(white = all %*% root, weights = do.call(cbind, parts[taken]) %*% root)
    }, values, parts)
    pairs <- svd(crossprod(sides$x$white, sides$y$white), count, count)
    list(x = sides$x$weights %*% pairs$u, y = sides$y$weights %*% pairs$v)
  })
}

oracle_judge <- function(u, v, k, units, predictors) {
  e <- seq_len(k - 1)
  cross <- crossprod(u, v)
  a <- u[, k] - if (k > 1) u[, e, drop = FALSE] %*% t(cross[k, e] %*% solve(cross[e, e])) else 0
  b <- v[, k] - if (k > 1) v[, e, drop = FALSE] %*% solve(cross[e, e], cross[e, k]) else 0
  cosine <- function(kept) sum((a * b)[kept]) / sqrt(sum(a[kept]^2) * sum(b[kept]^2))
  sums <- tapply(a * b, units, sum)
  g <- length(sums)
  fit <- qr(predictors$covariates)
  row_df <- predictors$df - fit$rank
  indicators <- unit_length(outer(units, unique(units), `==`))
  taken <- sum(crossprod(qr.Q(fit)[, seq_len(fit$rank)], indicators)^2)
  df <- min((g - 1) * row_df / predictors$df, g - 1 - taken)
  t <- unname(stats::t.test(sums)$statistic) * sqrt(df / (g - 1))
  without <- atanh(vapply(unique(units), function(unit) cosine(units != unit), 0))
  variance <- (g - 1) / g * sum((without - mean(without))^2) * (g - 1) / df
  c(
    r = cosine(TRUE), z = stats::qnorm(stats::pt(t, df)), df = df,
    stderr = sqrt(max(variance, 1 / (row_df - 2)))
  )
}

# Each dictionary's `frame`, its `scores` from all rows, and its `splits`. The first relation is
# taken as shown.
oracle_relations <- function(study, start, folds, count) {
  design <- study$design
  values <- lapply(study$tables, function(table) table$values[, table$columns])
  missing <- lapply(study$tables, function(table) {
    is.na(table[[if (design$compare == "between") "values" else "raw"]][, table$columns])
  })
  components <- lapply(values, oracle_components, start)
  uniqueness <- Map(\(x, weights) oracle_uniqueness(x, x %*% weights), values, components)
  fit <- function(rows) oracle_weights(values, rows, design, components, uniqueness, count)
  whole <- fit(seq_len(design$n))
  splits <- lapply(0:9, function(split) {
    held <- which((folds - 1 - split) %% 10 %in% c(0, 1, 2, 5))
    blocks <- design$row_adjustment$blocks[held]
    covariates <- design$row_adjustment$basis[held, , drop = FALSE]
    predictors <- list(
      covariates = qr.resid(qr(outer(blocks, unique(blocks), `==`) + 0), covariates),
      df = length(held) - length(unique(blocks))
    )
    adjusted <- Map(oracle_readjust, values, list(held), list(design), missing)
    Map(function(weights, final) {
      scores <- Map(`%*%`, adjusted, weights)
      agreement <- Map(function(x, components, own, final) {
        loadings <- function(weights) unit_length(crossprod(x %*% components, x %*% weights))
        abs(colSums(loadings(own) * loadings(final)))
      }, values, components, weights, final)
      judged <- sapply(seq_len(count), function(k) {
        oracle_judge(scores$x, scores$y, k, design$units[held], predictors)
      })
      list(
        judged = rbind(judged, x = agreement$x, y = agreement$y), rows = held, held = scores,
        all = Map(`%*%`, values, weights)
      )
    }, fit(setdiff(seq_len(design$n), held)), whole)
  })
  lapply(1:3, function(d) {
    own <- lapply(splits, `[[`, d)
    mean <- Reduce(`+`, lapply(own, `[[`, "judged")) / 10
    p <- cummax(c(0, pmin(3 * stats::pnorm(-mean["z", -1]), 1)))
    low <- tanh(atanh(mean["r", ]) - stats::qt(0.95, mean["df", ]) * mean["stderr", ])
    list(scores = Map(`%*%`, values, whole[[d]]), splits = own, frame = data.frame(
      correlation = mean["r", ], conf.low = cummin(pmax(low, 0) * (p <= 0.05)), p.value = p,
      stability = pmin(mean["x", ], mean["y", ])
    ))
  })
}

# The held-out scores of the significant `relations`, one row at a time. Each of the `dealings` is
# one dictionary of oracle_relations().
oracle_agreed_scores <- function(dealings, relations, design) {
  stack <- function(scores) rbind(scores$x, scores$y)[, relations, drop = FALSE]
  whole <- rbind(unit_length(dealings[[1]]$scores$x), unit_length(dealings[[1]]$scores$y))
  n <- nrow(whole) / 2
  agree <- function(fits) {
    all <- do.call(cbind, lapply(fits, `[[`, "all"))
    leading <- svd(unit_length(all))$v[, relations, drop = FALSE] / sqrt(colSums(all^2))
    angles <- svd(crossprod(all %*% leading, whole[, relations]))
    weights <- leading %*% angles$u %*% t(angles$v)
    list(all = all %*% weights, own = do.call(cbind, lapply(fits, `[[`, "own")) %*% weights)
  }
  rows <- lapply(seq_len(n), function(row) {
    by_dealing <- lapply(dealings, function(dealing) {
      agree(lapply(Filter(function(split) row %in% split$rows, dealing$splits), function(split) {
        own <- lapply(split$held, function(scores) scores[split$rows == row, ])
        list(all = stack(split$all), own = stack(own))
      }))
    })
    (if (length(dealings) > 1) agree(by_dealing) else by_dealing[[1]])$own
  })
  beyond_earlier(lapply(c(x = 1, y = 2), function(side) {
    oracle_readjust(do.call(rbind, lapply(rows, `[`, side, )), seq_len(n), design)
  }))
}

# The `p` of each of a table's `values` against the other's `score`, and the share `explained`.
oracle_members <- function(values, score, loadings, correlation, design) {
  units <- design$units
  shares <- tapply(score^2, units, sum)
  r <- c(stats::cor(values, score))
  own <- apply(values, 2, function(column) {
    residuals <- stats::resid(stats::lm(column ~ score))
    sum(tapply(residuals * score, units, sum)^2) / sum(residuals^2)
  }) / (1 - sum(shares^2)) * max(units) / design_part(design, seq_len(design$n))$unit_df
  count <- 1 / sum(shares^2)
  excess <- max(stats::var(log(own)) - trigamma(count / 2), 1e-9)
  prior <- min(3 * count, max(Re(polyroot(c(2, 2, -excess)))))
  pooled <- max(mean(own), 1 / design$df)
  variance <- pmax((count * own + prior * pooled) / (count + prior), 1 / design$df)
  scale <- (1 - r^2) * (1 + loadings^2 * (1 - correlation^2))
  list(
    p = 2 * stats::pt(-abs(r) / sqrt(scale * variance), min(count + prior, design$df - 1)),
    explained = mean(r^2 - scale * own)
  )
}
