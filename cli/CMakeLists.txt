batten_list_files(commands.inc BATTEN_COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/*_command.cpp _command)

add_executable(batten)
batten_add_folders(batten .)
# CLI11 is slow to compile and gains nothing from being optimised.
set_source_files_properties(arguments.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
target_include_directories(batten PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_compile_definitions(batten PRIVATE BATTEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(batten PRIVATE batten_io CLI11::CLI11)
if(TARGET batten_occt)
  add_dependencies(batten batten_occt)
endif()
