# A table's Gram matrices, which say how alike its samples are. The core's evening.h has the
# method. Each is a list of
#   weights         that the rows get within each unit, or none
#   extra, signs    further columns, whose products are added or subtracted
#   basis           what it is orthogonal to
#   level, chance   its mean eigenvalue, and the mean square between units at a level of 1

# That of the table as it is.
plain_gram <- function(table, design) {
  signs <- rep(1, ncol(table$stand_ins))
  list(weights = numeric(), extra = table$stand_ins, signs = signs, basis = design$basis)
}

# A relation rarely takes more than so many components, beyond the table's own factors.
spare_components <- 3L

# The `plain` matrix, and the `evened` one unless it would hardly differ. Where samples are near
# each other, also the `rest`, which is that one without its leading components.
even_table <- function(table, design, engine) {
  plan <- list(
    units = design$units, spare = if (is.null(design$nearness)) 0L else spare_components,
    blocks = if (design$compare == "within") design$row_adjustment$blocks else integer()
  )
  with_progress(engine, "Evening the samples", function(engine) {
    core_even(table[c("values", "columns")], plain_gram(table, design), plan, engine)
  })
}
