// The layer is compiled as one unit, so that Eigen is read once.
#include "core/data/adjustment.cpp"
#include "core/data/columns.cpp"
#include "core/data/misfit.cpp"
#include "core/data/probes.cpp"
#include "core/data/ranks.cpp"
#include "core/data/subjects.cpp"
#include "core/data/table.cpp"
#include "core/data/team.cpp"
