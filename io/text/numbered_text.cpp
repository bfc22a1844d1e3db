#include "io/text/numbered_text.hpp"

#include <algorithm>
#include <charconv>

namespace batten {

std::string NumberedText::numbered_from(std::uint64_t first, int base) const {
  std::string out(text.size() + gaps.size() * std::to_string(first + entities).size(), '\0');
  char* at = out.data();
  std::size_t done = 0;
  for (const Gap& gap : gaps) {
    char* digits = std::copy(text.data() + done, text.data() + gap.offset, at);
    at = std::to_chars(digits, out.data() + out.size(), first + gap.entity, base).ptr;
    if (base > 10) std::transform(digits, at, digits, [](char c) { return c >= 'a' ? c - 'a' + 'A' : c; });
    done = gap.offset;
  }
  at = std::copy(text.data() + done, text.data() + text.size(), at);
  out.resize(at - out.data());
  return out;
}

}  // namespace batten
