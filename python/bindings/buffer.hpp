// The memory of NumPy arrays, lent to C++ and handed back.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstring>
#include <memory>
#include <string_view>
#include <vector>

namespace batten::python {

namespace nb = nanobind;

/// The bytes of an array as row-major numbers of one type. They are a copy only if the array is stored otherwise.
/// Making and destroying one needs the GIL.
class Buffer {
 public:
  Buffer(nb::handle array, const char* dtype) {
    const std::string_view type = dtype, format = type == "float64" ? "d" : type == "int64" ? "l" : "";
    if (!format.empty() && borrow(array)) {
      if (view_.format != nullptr && view_.format == format && view_.itemsize == 8) return;
      PyBuffer_Release(&view_);
    }
    PyErr_Clear();
    if (!borrow(nb::module_::import_("numpy").attr("ascontiguousarray")(array, dtype))) throw nb::python_error();
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&view_); }

  const char* data() const { return static_cast<const char*>(view_.buf); }
  std::size_t bytes() const { return static_cast<std::size_t>(view_.len); }

 private:
  bool borrow(nb::handle array) {
    return PyObject_GetBuffer(array.ptr(), &view_, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) == 0;
  }

  Py_buffer view_{};
};

/// A flat array of `Number`, which NumPy calls `dtype`. It takes over the vector's memory, unless copying is quicker.
template <class Number, class Element>
nb::object as_array(std::vector<Element> values, const char* dtype) {
  constexpr std::size_t most_copied_bytes = 4096;
  const std::size_t bytes = values.size() * sizeof(Element), count = bytes / sizeof(Number);
  if (bytes <= most_copied_bytes) {
    static const nb::handle make = nb::object(nb::module_::import_("numpy").attr("empty")).release();
    static const nb::handle type = nb::module_::import_("numpy").attr("dtype")(dtype).release();
    nb::object array = make(count, type);
    if (bytes == 0) return array;
    Py_buffer view;
    if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_WRITABLE) != 0) throw nb::python_error();
    std::memcpy(view.buf, values.data(), bytes);
    PyBuffer_Release(&view);
    return array;
  }
  auto* owned = new std::vector<Element>(std::move(values));
  const nb::capsule owner(owned, [](void* vector) noexcept { delete static_cast<std::vector<Element>*>(vector); });
  return nb::cast(nb::ndarray<nb::numpy>(owned->data(), 1, &count, owner, nullptr, nb::dtype<Number>()));
}

}  // namespace batten::python
