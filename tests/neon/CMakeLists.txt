# The kernels and their tests alone, for scripts/test-neon. They need no library but headers and GoogleTest's source.
cmake_minimum_required(VERSION 3.22)
project(batten_neon LANGUAGES CXX)
set(BATTEN_UNITY ON)
set(BATTEN_WERROR ON)
get_filename_component(PROJECT_SOURCE_DIR ../.. ABSOLUTE)
include(${PROJECT_SOURCE_DIR}/cmake/Toolchain.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/Sources.cmake)

# Debian's cross compiler looks in /usr/include too, where xsimd is.
add_library(xsimd INTERFACE)
add_subdirectory(${PROJECT_SOURCE_DIR}/kernels kernels)

set(gtest /usr/src/googletest/googletest)
add_executable(kernel_tests ${gtest}/src/gtest-all.cc ${gtest}/src/gtest_main.cc)
add_subdirectory(../kernels tests)
target_include_directories(kernel_tests SYSTEM PRIVATE ${gtest} ${gtest}/include)
target_compile_options(kernel_tests PRIVATE -O0)
target_link_libraries(kernel_tests PRIVATE batten_kernels)
