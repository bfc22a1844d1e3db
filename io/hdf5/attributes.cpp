#include "io/hdf5/attributes.hpp"

#include "io/hdf5/text.hpp"

namespace batten::io::hdf5 {
namespace {

constexpr hssize_t most_attribute_values = 1024;
constexpr std::size_t longest_attribute_text = 1 << 16;

OptionValue attribute_value(const InputFile& file, const std::string& name) {
  const std::string place = "the attribute " + name;
  const Handle attribute(H5Aopen(file.id(), name.c_str(), H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute)));
  if (count < 1 || count > most_attribute_values || H5Tget_size(type) > longest_attribute_text) return {};
  const auto read = [&](hid_t memory_type, void* data) {
    if (H5Aread(attribute, memory_type, data) < 0) file.fail(place, "is damaged: " + last_error());
  };
  const H5T_class_t type_class = H5Tget_class(type);
  if (type_class == H5T_STRING) return read_text(file, place, type, count, read).front();
  if (type_class == H5T_FLOAT) {
    std::vector<double> reals(count);
    read(H5T_NATIVE_DOUBLE, reals.data());
    return count == 1 ? OptionValue(reals[0]) : OptionValue(reals);
  }
  if (count > 1 || (type_class != H5T_INTEGER && type_class != H5T_ENUM)) return {};
  std::int64_t integer = 0;
  read(H5T_NATIVE_INT64, &integer);
  return type_class == H5T_ENUM ? OptionValue(integer != 0) : OptionValue(integer);
}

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

Attributes read_attributes(const InputFile& file) {
  const Lock lock;
  std::vector<std::string> names;
  if (H5Aiterate2(file.id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_name, &names) < 0) {
    file.fail("has", "damaged attributes: " + last_error());
  }
  Attributes found;
  for (const std::string& name : names) {
    if (OptionValue value = attribute_value(file, name); value.index() != 0) found.emplace_back(name, std::move(value));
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
