# A project that knows batten only as an installed package.
cmake_minimum_required(VERSION 3.22)
project(outside LANGUAGES CXX)

find_package(batten 0.1 REQUIRED)
add_executable(outside outside.cpp)
target_link_libraries(outside PRIVATE batten::batten)
