# Each source file is a program. SISL, lib2geom and GEOS are under copyleft licences, so nothing but these links them.
batten_require(benchmark libbenchmark-dev)
find_library(BATTEN_SISL_LIBRARY sisl)
if(NOT BATTEN_SISL_LIBRARY OR NOT TARGET batten_opencascade)
  message(FATAL_ERROR "The benchmarks need SISL and OpenCASCADE. On Debian or Ubuntu: "
                      "apt-get install libsisl-dev libocct-data-exchange-dev")
endif()

add_custom_target(benchmarks)
batten_list_files(sources .
  extend_bench.cpp fit_bench.cpp formats_bench.cpp interpolate_bench.cpp operations_bench.cpp sketch_bench.cpp
  slice_bench.cpp surface_bench.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE batten_io batten_opencascade ${BATTEN_SISL_LIBRARY} benchmark::benchmark_main)
  add_dependencies(benchmarks ${name})
endforeach()

# The fitters of compare.py: those that get one curve at a time, and those that get a whole set.
add_executable(peer_fit)
batten_sources(peer_fit . peer_fit.cpp)
target_link_libraries(peer_fit PRIVATE batten_opencascade ${BATTEN_SISL_LIBRARY})
add_dependencies(benchmarks peer_fit)

batten_require(GEOS libgeos-dev)
# lib2geom's CMake package would link cairo, GSL and GLib, none of which its fitter needs.
find_library(BATTEN_2GEOM_LIBRARY 2geom)
file(GLOB lib2geom_folders /usr/include/2geom-* /usr/local/include/2geom-*)
find_path(BATTEN_2GEOM_INCLUDE 2geom/bezier-utils.h HINTS ${lib2geom_folders})
if(NOT BATTEN_2GEOM_LIBRARY OR NOT BATTEN_2GEOM_INCLUDE)
  message(FATAL_ERROR "The benchmarks need lib2geom. On Debian or Ubuntu: apt-get install lib2geom-dev libboost-dev")
endif()
add_executable(batch_fit)
batten_sources(batch_fit . batch_fit.cpp)
target_include_directories(batch_fit SYSTEM PRIVATE ${BATTEN_2GEOM_INCLUDE})
target_link_libraries(batch_fit PRIVATE batten_io GEOS::geos_c ${BATTEN_2GEOM_LIBRARY})
add_dependencies(benchmarks batch_fit)
