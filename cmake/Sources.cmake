# Adds every .cpp file under the given folders to a target. With BATTEN_UNITY, each folder is one translation unit.
function(batten_add_folders target)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    foreach(source IN LISTS sources)
      get_filename_component(parent ${source} DIRECTORY)
      file(RELATIVE_PATH group ${PROJECT_SOURCE_DIR} ${parent})
      string(MAKE_C_IDENTIFIER ${group} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BATTEN_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Writes `output` with a line `macro(stem)` for each file that matches `pattern`, so that a registry of commands or
# formats follows the files that define them. `suffix` is cut from each stem.
function(batten_list_files output macro pattern suffix)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${pattern})
  set(lines "")
  foreach(source IN LISTS sources)
    get_filename_component(stem ${source} NAME_WE)
    string(REGEX REPLACE "${suffix}$" "" stem ${stem})
    string(APPEND lines "${macro}(${stem})\n")
  endforeach()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${output} CONTENT "${lines}")
endfunction()

# Writes the text of `source` as a C++ string, in a file of the same name with .inc added.
function(batten_embed_text source)
  file(READ ${source} text)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${source}.inc CONTENT "R\"text(@text@)text\"\n" @ONLY)
endfunction()
