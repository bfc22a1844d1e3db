// C++ values as plain Python ones, and back. A struct is a dict, an enum its number, a vector of numbers a flat array,
// and a Batch the pair of its kind and its dict. The classes that users see are made of these in Python.
#pragma once

#include <filesystem>
#include <unordered_map>

#include "engine/core/batches.hpp"
#include "python/bindings/buffer.hpp"
#include "python/bindings/fields.hpp"

namespace batten::python {

template <class T, template <class...> class Template>
inline constexpr bool is_a = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool is_a<Template<Arguments...>, Template> = true;

/// How NumPy holds a vector of these.
template <class Element>
struct Stored {};
#define STORED(Element, Type, name)            \
  template <>                                  \
  struct Stored<Element> {                     \
    using Number = Type;                       \
    static constexpr const char* dtype = name; \
  }
using Triangle = std::array<std::uint32_t, 3>;
STORED(double, double, "float64");
STORED(int, int, "int32");
STORED(std::size_t, std::int64_t, "int64");
STORED(std::uint8_t, std::uint8_t, "uint8");
STORED(Status, std::uint8_t, "uint8");
STORED(SegmentKind, std::uint8_t, "uint8");
STORED(Against, int, "int32");
STORED(Triangle, std::uint32_t, "uint32");
#undef STORED

template <class T>
concept NumberVector = is_a<T, std::vector> && requires {
  Stored<typename T::value_type>::dtype;
};

/// Bytes that are not UTF-8, as in a file's name, survive the way there and back.
inline nb::object dump_text(const std::string& text) {
  PyObject* made = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "surrogateescape");
  if (made == nullptr) throw nb::python_error();
  return nb::steal(made);
}

inline std::string load_text(nb::handle text) {
  const auto bytes = nb::steal<nb::bytes>(PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape"));
  if (!bytes.is_valid()) throw nb::python_error();
  return {bytes.c_str(), bytes.size()};
}

/// The name of a member as a key. Making and hashing a string for each use would slow a small call. It needs the GIL.
inline nb::handle key_of(const char* literal) {
  static std::unordered_map<const char*, nb::handle> keys;
  nb::handle& key = keys[literal];
  if (!key.is_valid()) key = PyUnicode_InternFromString(literal);
  if (!key.is_valid()) throw nb::python_error();
  return key;
}

/// The member of a struct that is given as a dict, or None.
inline nb::handle member_of(const nb::dict& members, const char* literal) {
  PyObject* const found = PyDict_GetItem(members.ptr(), key_of(literal).ptr());
  return found != nullptr ? found : Py_None;
}

/// Moves from `value`.
template <class T>
nb::object dump(T& value) {
  using Plain = std::remove_const_t<T>;
  if constexpr (std::is_arithmetic_v<Plain>) {
    return nb::cast(value);
  } else if constexpr (std::is_enum_v<Plain>) {
    return nb::cast(static_cast<int>(value));
  } else if constexpr (std::is_same_v<Plain, std::string> || std::is_same_v<Plain, const char*>) {
    return dump_text(value);
  } else if constexpr (std::is_same_v<Plain, std::monostate>) {
    return nb::none();
  } else if constexpr (NumberVector<Plain>) {
    using Storage = Stored<typename Plain::value_type>;
    return as_array<typename Storage::Number>(std::move(value), Storage::dtype);
  } else if constexpr (is_a<Plain, std::optional>) {
    return value ? dump(*value) : nb::none();
  } else if constexpr (is_a<Plain, std::pair>) {
    return nb::make_tuple(dump(value.first), dump(value.second));
  } else if constexpr (is_a<Plain, std::variant>) {
    nb::object held = std::visit([](auto& alternative) { return dump(alternative); }, value);
    return std::is_same_v<Plain, Batch> ? nb::make_tuple(value.index(), held) : held;
  } else if constexpr (is_a<Plain, std::map> || std::is_same_v<Plain, Attributes>) {
    nb::dict entries;
    for (auto& [key, entry] : value) entries[dump(key)] = dump(entry);
    return entries;
  } else if constexpr (is_a<Plain, std::vector> || is_a<Plain, std::set> ||
                       std::is_same_v<Plain, std::array<double, 3>>) {
    nb::list items;
    for (auto& item : value) items.append(dump(item));
    return items;
  } else {
    nb::dict members;
    fields(value, [&](const char* name, auto& member) { members[key_of(name)] = dump(member); });
    return members;
  }
}

inline OptionValue load_option(nb::handle object);

/// None, and a key that a dict lacks, leave their values as they are.
template <class T>
void load(nb::handle object, T& value) {
  if (object.is_none()) return;
  if constexpr (std::is_arithmetic_v<T>) {
    if (!nb::try_cast(object, value)) {
      nb::raise_type_error("%s is not a number of the right type and range", nb::repr(object).c_str());
    }
  } else if constexpr (std::is_enum_v<T>) {
    value = static_cast<T>(nb::cast<int>(object));
  } else if constexpr (std::is_same_v<T, std::string> || std::is_same_v<T, std::filesystem::path>) {
    value = load_text(object);
  } else if constexpr (NumberVector<T>) {
    const Buffer buffer(object, Stored<typename T::value_type>::dtype);
    value.resize(buffer.bytes() / sizeof(value[0]));
    if (!value.empty()) std::memcpy(value.data(), buffer.data(), value.size() * sizeof(value[0]));
  } else if constexpr (std::is_same_v<T, OptionValue>) {
    value = load_option(object);
  } else if constexpr (std::is_same_v<T, Batch>) {
    value = empty_batch(static_cast<Kind>(nb::cast<int>(object[0])));
    std::visit([&](auto& items) { load(object[1], items); }, value);
  } else if constexpr (is_a<T, std::map> || std::is_same_v<T, Attributes>) {
    for (const auto [key, entry] : nb::cast<nb::dict>(object)) {
      std::pair<std::remove_const_t<typename T::value_type::first_type>, typename T::value_type::second_type> loaded;
      load(key, loaded.first);
      load(entry, loaded.second);
      value.insert(value.end(), std::move(loaded));
    }
  } else if constexpr (is_a<T, std::vector>) {
    for (const nb::handle item : object) load(item, value.emplace_back());
  } else {
    const auto members = nb::cast<nb::dict>(object);
    fields(value, [&](const char* name, auto& member) { load(member_of(members, name), member); });
  }
}

template <class T>
T loaded(nb::handle object) {
  T value{};
  load(object, value);
  return value;
}

inline OptionValue load_option(nb::handle object) {
  if (PyBool_Check(object.ptr())) return loaded<bool>(object);
  if (PyLong_Check(object.ptr())) return loaded<std::int64_t>(object);
  if (PyFloat_Check(object.ptr())) return loaded<double>(object);
  if (PyUnicode_Check(object.ptr())) return load_text(object);
  return loaded<std::vector<double>>(object);
}

/// What holds an argument while the function runs.
template <class Argument>
using Held =
    std::conditional_t<std::is_same_v<Argument, std::span<const double>>, std::vector<double>, std::decay_t<Argument>>;

/// Offers a function to Python, with positional arguments. It runs without the GIL.
template <class Result, class... Arguments>
void expose(nb::module_& module, const char* name, Result (*function)(Arguments...)) {
  module.def(name, [function](const nb::args& given) {
    if (given.size() != sizeof...(Arguments)) throw nb::type_error("the number of arguments is wrong");
    std::tuple<Held<Arguments>...> arguments;
    std::size_t next = 0;
    std::apply([&](auto&... each) { (load(given[next++], each), ...); }, arguments);
    Result result = [&] {
      const nb::gil_scoped_release released;
      return std::apply(function, arguments);
    }();
    return dump(result);
  });
}

}  // namespace batten::python
