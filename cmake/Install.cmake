# What `cmake --install` and CPack put in place: the program, the public headers, and libbatten with its CMake package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# One shared library of the objects that the program is made of, so that its users need none of our dependencies'
# headers. A later release takes the same source code, but may lay out its structs anew, so the soname follows it.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/library.cpp CONTENT "")
add_library(batten_library SHARED ${PROJECT_BINARY_DIR}/generated/library.cpp)
target_link_libraries(batten_library PRIVATE batten_io)
target_link_options(batten_library PRIVATE
  "LINKER:--whole-archive,$<TARGET_FILE:batten_io>,$<TARGET_FILE:batten_engine>,--no-whole-archive"
  "LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map")
target_compile_features(batten_library PUBLIC cxx_std_20)
set_target_properties(batten_library PROPERTIES
  OUTPUT_NAME batten EXPORT_NAME batten LINK_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/exports.map
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set_target_properties(batten batten_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS batten)
install(TARGETS batten_library EXPORT batten INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY engine/include/ io/include/ TYPE INCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN figures EXCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/batten)
write_basic_package_version_file(generated/batten-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT batten NAMESPACE batten:: FILE batten-config.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/generated/batten-config-version.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The batten project" CACHE STRING "The maintainer that the .deb names")
set(CPACK_PACKAGE_DESCRIPTION "The batten command, and the C++ library with its headers and CMake package.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
