# A project that knows batten only as an installed package.
cmake_minimum_required(VERSION 3.22)
project(outside LANGUAGES C CXX)

find_package(batten 0.1 REQUIRED)
add_executable(outside outside.cpp)
target_link_libraries(outside PRIVATE batten::batten)

# Programs that hide their own names must still catch batten's exceptions.
add_executable(catcher catcher.cpp)
target_link_libraries(catcher PRIVATE batten::batten)
set_target_properties(catcher PROPERTIES CXX_VISIBILITY_PRESET hidden)

# This one shares the HDF5 library with batten.
find_package(HDF5 REQUIRED COMPONENTS C)
add_executable(hdf5_host hdf5_host.cpp)
target_include_directories(hdf5_host SYSTEM PRIVATE ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(hdf5_host PRIVATE batten::batten ${HDF5_C_LIBRARIES})
