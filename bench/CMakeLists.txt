# Each source file is a program. SISL is under the AGPL, so nothing but these links it.
batten_require(benchmark libbenchmark-dev)
find_library(BATTEN_SISL_LIBRARY sisl)
if(NOT BATTEN_SISL_LIBRARY OR NOT TARGET batten_opencascade)
  message(FATAL_ERROR "The benchmarks need SISL and OpenCASCADE. On Debian or Ubuntu: "
                      "apt-get install libsisl-dev libocct-data-exchange-dev")
endif()

add_custom_target(benchmarks)
batten_list_files(sources .
  extend_bench.cpp fit_bench.cpp formats_bench.cpp interpolate_bench.cpp slice_bench.cpp surface_bench.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE batten_io batten_opencascade ${BATTEN_SISL_LIBRARY} benchmark::benchmark_main)
  add_dependencies(benchmarks ${name})
endforeach()

# The peers of compare.py.
add_executable(peer_fit)
batten_sources(peer_fit . peer_fit.cpp)
target_link_libraries(peer_fit PRIVATE batten_opencascade ${BATTEN_SISL_LIBRARY})
add_dependencies(benchmarks peer_fit)
