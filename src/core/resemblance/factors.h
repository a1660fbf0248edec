// A table's own factors: the leading eigenvectors of its Gram matrix that are
// stronger than chance.
#pragma once

#include "core/data/products.h"
#include "core/data/spectrum.h"

namespace sccatest {

// Random signs, which are the same in every call.
Matrix starting_vectors(Index rows, Index width);

// The leading part of the spectrum, by subspace iteration from `start`.
Spectrum leading_spectrum(const Machine& machine, const Gram& gram,
                          Matrix start, int rounds);

// The eigenvalue above which a component is a factor, and down to which it is
// cut. `rows` and `width` say how many independent ones the table has.
double factor_cap(const Vector& leading, double trace, double rows,
                  double width, double margin);

}  // namespace sccatest
