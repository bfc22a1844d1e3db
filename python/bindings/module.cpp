#include "python/bindings/module.hpp"

#include "python/bindings/convert.hpp"

namespace batten::python {
namespace {

void raise_in_python(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    const bool of_option = dynamic_cast<const OptionError*>(&error) != nullptr;
    const nb::object raised =
        nb::module_::import_("batten._errors").attr("exception_for")(dump_text(error.what()), of_option);
    PyErr_SetObject(raised.type().ptr(), raised.ptr());
  }
}

}  // namespace
}  // namespace batten::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  // A job may still be running on another thread when the interpreter exits.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(batten::python::raise_in_python);
  module.attr("version") = BATTEN_VERSION;
  batten::python::bind_jobs(module);
  batten::python::bind_toolkit(module);
}
