# Each NAME_fuzz.cpp is a libFuzzer program, which scripts/fuzz starts from the files in seeds/NAME.
add_library(batten_fuzz_harness STATIC)
batten_sources(batten_fuzz_harness . harness.cpp)
target_link_libraries(batten_fuzz_harness PUBLIC batten_io)

batten_list_files(sources .
  airfoil_fuzz.cpp dxf_fuzz.cpp fit_fuzz.cpp gcode_fuzz.cpp gpx_fuzz.cpp gzip_fuzz.cpp job_fuzz.cpp json_fuzz.cpp
  las_fuzz.cpp names_fuzz.cpp npy_fuzz.cpp npz_fuzz.cpp obj_fuzz.cpp off_fuzz.cpp pcd_fuzz.cpp ply_fuzz.cpp sketch_fuzz.cpp
  stl_fuzz.cpp svg_fuzz.cpp table_fuzz.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE batten_fuzz_harness)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  list(APPEND names ${name})
endforeach()

target_link_libraries(npz_fuzz PRIVATE batten_zip)

# The list that scripts/fuzz runs by default.
list(JOIN names "\n" lines)
file(WRITE ${PROJECT_BINARY_DIR}/fuzzers.txt "${lines}\n")
