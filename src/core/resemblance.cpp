// The layer is compiled as one unit, so that Eigen is read once.
#include "core/resemblance/evening.cpp"
#include "core/resemblance/factors.cpp"
#include "core/resemblance/whitening.cpp"
