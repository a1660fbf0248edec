# The one analysis of two prepared tables, named x and y, under a design.

# What test_tables() gives, the `strength`, the `relations`, the `model`, and what was `observed` of
# the pairs. The relations draw their random numbers last, so that skipping them changes nothing
# else.
analyse_tables <- function(tables, design, sizes, settings, engine) {
  tested <- test_tables(tables, design, sizes, settings, engine)
  strength <- estimate_strength(tables, design, sizes, engine)
  relations <- find_relations(tables, design, tested$test$p_values[["both"]], settings, engine)
  c(tested, list(
    strength = strength, relations = relations,
    model = fit_model(tables, design, chosen_columns(strength$steps), engine, relations),
    observed = observed_pairs(tables, design, tested$pairs$listed, engine)
  ))
}
