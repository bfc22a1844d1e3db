#include <batten/fit.hpp>
#include <batten/io.hpp>

#include <cstdio>

namespace {

void print_what_is_thrown(void (*call)()) {
  try {
    call();
  } catch (const batten::OptionError&) {
    std::puts("OptionError");
  } catch (const batten::Error&) {
    std::puts("Error");
  }
}

}  // namespace

int main() {
  print_what_is_thrown([] { batten::fit({.dim = 2}, {.tol = -1}); });
  print_what_is_thrown([] { batten::read("missing.h5"); });
}
