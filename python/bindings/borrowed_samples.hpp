#pragma once

#include "io/jobs/job.hpp"
#include "python/bindings/buffer.hpp"

namespace batten::python {

/// An input that reads samples straight from NumPy's arrays, a batch at a time. `outline` has the members of a
/// SampleBatch that describe whole curves, and they must agree. `columns` has, for each member with a row for every
/// sample, a list of arrays that follow one another. Destroying the input needs the GIL.
JobInput borrow_samples(nb::handle outline, const nb::dict& columns);

}  // namespace batten::python
