#include "io/hdf5/attributes.hpp"

#include <cstring>

namespace batten::hdf5 {
namespace {

constexpr hssize_t most_attribute_values = 1024;
constexpr std::size_t longest_attribute_text = 1 << 16;

OptionValue attribute_value(hid_t attribute) {
  const Handle type(H5Aget_type(attribute));
  const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute)));
  if (count < 1 || count > most_attribute_values || H5Tget_size(type) > longest_attribute_text) return {};
  const auto read = [&](hid_t memory_type, void* data) { checked(H5Aread(attribute, memory_type, data), "attribute"); };
  const H5T_class_t type_class = H5Tget_class(type);
  if (type_class == H5T_STRING) return read_text(type, count, read).front();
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

herr_t collect_attribute(hid_t object, const char* name, const H5A_info_t* /*info*/, void* found) {
  try {
    OptionValue value = attribute_value(Handle(H5Aopen(object, name, H5P_DEFAULT)));
    if (value.index() != 0) static_cast<Attributes*>(found)->emplace_back(name, std::move(value));
    return 0;
  } catch (const std::exception&) {
    return -1;
  }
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

std::vector<std::string> read_text(hid_t stored_type, std::size_t count,
                                   const std::function<void(hid_t, void*)>& read) {
  // Strings convert neither between character sets nor between fixed and variable length, so copy the file's type.
  const Handle type(H5Tcopy(stored_type));
  std::vector<std::string> texts;
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(count);
    read(type, static_cast<void*>(pointers.data()));
    for (char* pointer : pointers) {
      texts.emplace_back(pointer != nullptr ? pointer : "");
      H5free_memory(pointer);
    }
    return texts;
  }
  const std::size_t width = H5Tget_size(type);
  const bool space_padded = H5Tget_strpad(type) == H5T_STR_SPACEPAD;
  std::vector<char> bytes(count * width);
  read(type, bytes.data());
  for (std::size_t i = 0; i < count; ++i) {
    std::string& text = texts.emplace_back(bytes.data() + i * width, strnlen(bytes.data() + i * width, width));
    if (space_padded) text.erase(text.find_last_not_of(' ') + 1);
  }
  return texts;
}

Attributes read_attributes(hid_t object) {
  const Lock lock;
  Attributes found;
  checked(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_attribute, &found), "damaged attributes");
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

}  // namespace batten::hdf5
