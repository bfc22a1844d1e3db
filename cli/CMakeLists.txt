add_executable(batten)
batten_sources(batten .
  arguments.cpp commands.cpp compare_command.cpp console.cpp info_command.cpp main.cpp merge_command.cpp operations.cpp
  report_command.cpp run_command.cpp signals.cpp summary.cpp verify_command.cpp)
# CLI11 is slow to compile, so it is optimised only as far as a short run needs.
set_source_files_properties(arguments.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS $<IF:$<BOOL:$<1:${BATTEN_SANITIZE}>>,-O0,-O1>)
target_compile_definitions(batten PRIVATE BATTEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(batten PRIVATE batten_io CLI11::CLI11)
if(TARGET batten_occt)
  add_dependencies(batten batten_occt)
endif()
