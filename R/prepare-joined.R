# A table as prepared in each of two groups, as one table.

# The usable columns that both groups have, with the second group's rows below the
# first's and times `sign`. A column keeps unit length. With the sign -1 in x alone, a
# pair's cross-product is half the difference of its two correlations.
join_tables <- function(two, sign, group_names) {
  labels <- lapply(two, function(table) column_labels(table, table$columns))
  keys <- Map(function(table, labels) paste(table$positions[table$columns], labels), two, labels)
  usable <- lapply(keys, match, x = intersect(keys[[1L]], keys[[2L]]))
  first <- two[[1L]]
  if (length(usable[[1L]]) == 0L) {
    abort(
      paste0(
        "No column of ", code(first$arg), " can be analysed in both of the groups ",
        listing(group_names), "."
      ),
      "Pass variables that vary in five samples or more of each group."
    )
  }
  bytes <- 8 * length(usable[[1L]]) * (nrow(first$values) + nrow(two[[2L]]$values))
  check_memory(2 * bytes + held_bytes(two), "A joined copy of two groups", "Keep fewer variables")
  halves <- Map(`*`, Map(usable_values, two, usable), sqrt(0.5) * c(1, sign))
  own <- user_positions(first, usable[[1L]])
  prepared_table(
    new_table(first$arg, rbind(halves[[1L]], halves[[2L]]), names(own), unname(own), first$width),
    stand_ins = sqrt(0.5) * side_by_side(lapply(two, `[[`, "stand_ins")),
    bytes = bytes + held_bytes(two)
  )
}
