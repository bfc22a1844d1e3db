// A program that uses HDF5 itself, and batten too. Its argument names a scenario. It prints what it finds amiss.
#include <hdf5.h>
#include <sys/resource.h>
#include <batten/io.hpp>

#include <csignal>
#include <cstdio>
#include <fstream>
#include <string>

namespace {

void expect(bool holds, const char* what) {
  if (!holds) std::printf("expected that %s\n", what);
}

batten::SampleBatch named_lines(std::size_t count) {
  batten::SampleBatch lines{.dim = 2};
  for (std::size_t i = 0; i < count; ++i) {
    lines.points.insert(lines.points.end(), {0, 0, 1, static_cast<double>(i)});
    lines.offsets.push_back(2 * i + 2);
    lines.names.push_back("line " + std::to_string(i));
  }
  return lines;
}

/// Writes a file, reads it, and fails to read another.
void use_batten() {
  batten::write("lines.h5", named_lines(3));
  expect(std::get<batten::SampleBatch>(batten::read("lines.h5").batch).names.at(2) == "line 2", "names read back");
  std::ofstream("damaged.h5") << "no HDF5";
  try {
    batten::read("damaged.h5");
    expect(false, "a damaged file is refused");
  } catch (const batten::Error&) {
  }
}

/// `errors` is what the host's handler counts.
void check_handler(const int& errors) {
  use_batten();
  expect(errors == 0, "batten's errors do not reach the host's handler");
  H5Fopen("missing.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
  expect(errors == 1, "the host's error reaches its handler");
}

herr_t count_error(void* errors) {
  ++*static_cast<int*>(errors);
  return 0;
}

/// Only HDF5's exit handler can make this file whole.
void leave_a_file_open() {
  const hid_t file = H5Fcreate("host.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t dataset = H5Dcreate2(file, "answer", H5T_NATIVE_INT, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  const int answer = 42;
  H5Dwrite(dataset, H5T_NATIVE_INT, H5S_ALL, H5S_ALL, H5P_DEFAULT, &answer);
}

/// Runs out of room at many places in a small file and in a large one, up to the last byte.
void fill_the_disk() {
  std::signal(SIGXFSZ, SIG_IGN);
  rlimit unlimited{};
  getrlimit(RLIMIT_FSIZE, &unlimited);
  for (const std::size_t count : {3, 100'000}) {
    const batten::Batch lines = named_lines(count);
    batten::write("full.h5", lines);
    const rlim_t needed = std::filesystem::file_size("full.h5");
    for (rlim_t step = 0; step <= 20; ++step) {
      const rlimit limit{(needed - 1) * step / 20, unlimited.rlim_max};
      setrlimit(RLIMIT_FSIZE, &limit);
      try {
        batten::write("full.h5", lines);
        expect(false, "a write to a full disk fails");
      } catch (const batten::Error& error) {
        expect(error.what() == std::string("full.h5: cannot write: File too large"), "the error names its cause");
      }
      setrlimit(RLIMIT_FSIZE, &unlimited);
      expect(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL) == 0, "nothing stays open");
    }
  }
}

}  // namespace

int main(int /*count*/, char** arguments) {
  const std::string scenario = arguments[1];
  static int errors = 0;
  if (scenario == "handler") {
    const H5E_auto2_t handler = [](hid_t, void* data) { return count_error(data); };
    H5Eset_auto2(H5E_DEFAULT, handler, &errors);
    check_handler(errors);
  } else if (scenario == "old_handler") {
#ifndef H5_NO_DEPRECATED_SYMBOLS
    H5Eset_auto1(count_error, &errors);
    check_handler(errors);
#endif
  } else if (scenario == "restart") {
    use_batten();
    H5close();
  } else if (scenario == "full_disk") {
    fill_the_disk();
  }
  use_batten();
  leave_a_file_open();
}
