// The bindings are compiled as one unit, so that Rcpp and Eigen are read once.
#include "bind_columns.cpp"
#include "bind_one_step.cpp"
#include "bind_permutation.cpp"
#include "bind_relations.cpp"
#include "bind_resampling.cpp"
#include "bind_sizes.cpp"
#include "bind_traces.cpp"
