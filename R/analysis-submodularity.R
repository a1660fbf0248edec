# What random pairs add to a random set of variables, and to its first few.

check_set_size <- function(size, widths, design) {
  most <- min(widths - 1L, design$n - 3L)
  if (size > most) {
    abort(
      paste0(
        "`size = ", size, "` needs ", size + 1, " usable columns in each table and ", size + 3,
        " rows. `x` has ", widths[["x"]], ", `y` has ", widths[["y"]],
        ", and the rows are ", describe_rows(design), "."
      ),
      if (most >= 2L) paste0("Set `size` to at most ", most, ".") else "Use more data."
    )
  }
}

# The `gains` have a row for each of the rising `sizes`, and a column for each draw.
draw_gains <- function(tables, sizes, draws, engine) {
  greedy_steps(tables, engine)
  set <- lapply(widths(tables), sample.int, size = max(sizes))
  added <- Map(function(width, taken) {
    seq_len(width)[-taken][sample.int(width - length(taken), draws, replace = TRUE)]
  }, widths(tables), set)
  traces <- function(draw) {
    vapply(sizes, function(size) {
      usable <- Map(function(taken, more) c(taken[seq_len(size)], more[draw]), set, added)
      sqrt(core_fit(engine_data(tables, usable), TRUE, engine)$pillai)
    }, numeric(1L))
  }
  after <- with_progress(engine, "Drawing", function(engine) {
    vapply(seq_len(draws), function(draw) {
      engine$report(draw / draws)
      traces(draw)
    }, numeric(length(sizes)))
  })
  list(set = set, added = added, gains = after - traces(0L))
}
