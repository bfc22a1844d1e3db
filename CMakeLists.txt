cmake_minimum_required(VERSION 3.22)
project(batten VERSION 0.1.0 DESCRIPTION "Batch B-spline fitting with a guaranteed tolerance" LANGUAGES C CXX)

option(BATTEN_TESTS "Build the tests" OFF)
option(BATTEN_BENCH "Build the benchmarks" OFF)
option(BATTEN_WERROR "Treat warnings as errors" OFF)
option(BATTEN_UNITY "Compile each folder as one unit, which makes a clean build several times faster" ON)
set(BATTEN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Toolchain)
include(Dependencies)
include(Sources)

add_subdirectory(kernels)
add_subdirectory(engine)

if(BATTEN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
