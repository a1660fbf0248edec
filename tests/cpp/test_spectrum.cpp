// Eigenvalues and eigenvectors, and the leading ones of a Gram matrix.
#include "core/resemblance/factors.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

const Test kSpectrum(
    "the whole and the leading spectrum give back the Gram matrix",
    [](const kernels::Kernel& kernel) {
      const Case data = standardized(corner(cases()[0], 21, {6, 3}));
      Engine engine(data, kernel);
      const Machine machine = {kernel, engine.team};
      const Index n = data.rows();
      const Matrix values = as_matrix(data.tables[kX], n);
      const Matrix expected = times(machine, values, values.transpose());
      const Gram gram = {columns_of(values), nullptr, {}, {Matrix(n, 0), {}}};
      for (const Spectrum& found :
           {decompose(expected, engine.team), decompose_small(expected, 6),
            leading_spectrum(machine, gram, starting_vectors(n, 6), 2)}) {
        expect_near((found.with_values(found.values.head(6)) - expected).norm(),
                    0, "the matrix");
        expect_near(found.values.tail(found.values.size() - 6).norm(), 0,
                    "the values beyond its rank");
        expect(found.values[0] >= found.values[5], "falling values");
        expect_near(found.vectors.col(0).dot(found.vectors.col(1)), 0,
                    "orthogonal vectors");
      }
    });

}  // namespace
}  // namespace sccatest::test
