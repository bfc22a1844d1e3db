// The parts of the extension module batten._core.
#pragma once

#include <nanobind/nanobind.h>

namespace batten::python {

void bind_jobs(nanobind::module_& module);
void bind_toolkit(nanobind::module_& module);

}  // namespace batten::python
