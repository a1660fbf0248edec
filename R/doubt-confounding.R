# The checks for what can relate two tables, whatever their variables do. One more follows a
# finding, in analysis-few-samples.R.

confounding_checks <- function() list(doubt_depth, doubt_composition, doubt_shared_codes)
