# Each NAME_fuzz.cpp is a libFuzzer program, which scripts/fuzz starts from the files in seeds/NAME.
add_library(batten_fuzz_harness STATIC harness.cpp)
target_link_libraries(batten_fuzz_harness PUBLIC batten_io)

file(GLOB sources CONFIGURE_DEPENDS *_fuzz.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE batten_fuzz_harness)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
