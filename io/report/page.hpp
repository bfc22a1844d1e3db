#pragma once

#include "io/report/census.hpp"

namespace batten::io::report {

struct Heading {
  std::string title;
  std::string units;
  Attributes options;  ///< That made the result.
};

/// The whole page. Every text that comes from a file is cut short and escaped here.
std::string page(const Heading& heading, const std::vector<Census>& censuses);

}  // namespace batten::io::report
