// Setting options by name, with the same rules and messages for the command line, job files and Python.
#pragma once

#include <string>
#include <vector>

#include "engine/operations/option.hpp"

namespace batten {

/// Sets an option from a value of its own type, or of one that converts without loss; text is parsed.
/// std::monostate leaves it as it is. Throws OptionError on anything else.
void set_option(const Option& option, const OptionValue& value);

/// The option of this name, in which '_' may stand for '-'. Throws OptionError, suggesting the nearest name.
const Option& find_option(const std::vector<Option>& options, const std::string& name);

/// The same, but null if there is none.
const Option* option_named(const std::vector<Option>& options, const std::string& name);

/// "; did you mean 'x'?" with the nearest of `known`, or a list of them all if none is near.
std::string suggestion(const std::string& word, const std::vector<std::string>& known);

/// The value as a user would type it; empty if it is not set.
std::string to_text(const OptionValue& value);

}  // namespace batten
