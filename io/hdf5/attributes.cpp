#include "io/hdf5/attributes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/files/units.hpp"
#include "io/hdf5/text.hpp"
#include "io/text/encoding.hpp"

namespace batten::io::hdf5 {
namespace {

constexpr hssize_t most_attribute_values = 1024;
constexpr std::size_t longest_attribute_text = 1 << 16;

herr_t collect_name(hid_t /*object*/, const char* name, const H5A_info_t* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

/// The enum that h5py reads as bool.
Handle flag_type() {
  Handle type(H5Tenum_create(H5T_NATIVE_INT8));
  const std::int8_t values[] = {0, 1};
  H5Tenum_insert(type, "FALSE", &values[0]);
  H5Tenum_insert(type, "TRUE", &values[1]);
  return type;
}

}  // namespace

ObjectAttributes::ObjectAttributes(const InputFile& file, hid_t object, const std::string& place)
    : file_(&file), object_(object) {
  const Lock lock;
  if (H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_name, &names_) >= 0) return;
  is_listed_ = false;
  file.warn(fmt::format("HDF5 {}.{} cannot decode an attribute of {} ({}); others, such as a unit, may be lost with it",
                        H5_VERS_MAJOR, H5_VERS_MINOR, place, last_error()));
  // Those that are stored before the one that fails can still be found by name.
  for (const char* name : {"units", "against", "contract", "format_version"}) {
    if (has(name)) names_.emplace_back(name);
  }
}

bool ObjectAttributes::has(const std::string& name) const {
  const Lock lock;
  return is_listed_ ? std::ranges::count(names_, name) > 0 : H5Aexists(object_, name.c_str()) > 0;
}

OptionValue ObjectAttributes::read(const std::string& name, bool as_reals) const {
  if (!has(name)) return {};
  const Lock lock;
  const std::string place = "the attribute " + name;
  const Handle attribute(H5Aopen(object_, name.c_str(), H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute)));
  if (count < 1 || count > most_attribute_values || H5Tget_size(type) > longest_attribute_text) return {};
  const auto read_as = [&](hid_t memory_type, void* data) {
    if (H5Aread(attribute, memory_type, data) < 0) file_->fail(place, last_damage());
  };
  const H5T_class_t type_class = H5Tget_class(type);
  if (type_class == H5T_STRING) return read_text(*file_, place, type, count, read_as).front();
  if (type_class == H5T_FLOAT || (as_reals && (type_class == H5T_INTEGER || type_class == H5T_ENUM))) {
    std::vector<double> reals(count);
    read_as(H5T_NATIVE_DOUBLE, reals.data());
    return count == 1 && !as_reals ? OptionValue(reals[0]) : OptionValue(reals);
  }
  if (count > 1 || (type_class != H5T_INTEGER && type_class != H5T_ENUM)) return {};
  std::int64_t integer = 0;
  read_as(H5T_NATIVE_INT64, &integer);
  return type_class == H5T_ENUM ? OptionValue(integer != 0) : OptionValue(integer);
}

OptionValue ObjectAttributes::value(const std::string& name) const { return read(name, false); }

std::string ObjectAttributes::text(const std::string& name) const {
  const OptionValue found = read(name, false);
  return std::holds_alternative<std::string>(found) ? std::get<std::string>(found) : "";
}

std::vector<double> ObjectAttributes::numbers(const std::string& name) const {
  const OptionValue found = read(name, true);
  const auto* reals = std::get_if<std::vector<double>>(&found);
  return reals != nullptr ? *reals : std::vector<double>();
}

std::string ObjectAttributes::length_unit() const {
  for (const char* name : {"units", "unit", "Units", "Unit", "UNITS"}) {
    if (has(name)) return batten::length_unit(to_utf8(text(name)));
  }
  return {};
}

Attributes read_attributes(const InputFile& file) {
  const ObjectAttributes attributes(file, file.id(), "the root");
  Attributes found;
  for (const std::string& name : attributes.names()) {
    if (OptionValue value = attributes.value(name); value.index() != 0) found.emplace_back(name, std::move(value));
  }
  return found;
}

void write_attributes(hid_t object, const Attributes& attributes, const std::string& context) {
  const Lock lock;
  for (const auto& attribute : attributes) {
    const auto write = [&](hid_t type, const void* data, const Shape& shape = {}) {
      const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
      const Handle made(H5Acreate2(object, attribute.first.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
      checked(H5Awrite(checked(made, context), type, data), context);
    };
    const OptionValue& value = attribute.second;
    if (const auto* flag = std::get_if<bool>(&value)) {
      write(flag_type(), flag);
    } else if (const auto* integer = std::get_if<std::int64_t>(&value)) {
      write(H5T_NATIVE_INT64, integer);
    } else if (const auto* real = std::get_if<double>(&value)) {
      write(H5T_NATIVE_DOUBLE, real);
    } else if (const auto* text = std::get_if<std::string>(&value)) {
      const char* pointer = text->c_str();
      write(text_type(), static_cast<const void*>(&pointer));
    } else if (const auto* reals = std::get_if<std::vector<double>>(&value); reals != nullptr && !reals->empty()) {
      write(H5T_NATIVE_DOUBLE, reals->data(), {reals->size()});
    }
  }
}

}  // namespace batten::io::hdf5
