# The checks for what can relate two tables, whatever their variables do.

confounding_checks <- function() list(doubt_depth, doubt_composition)
