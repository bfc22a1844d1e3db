# Every source file is listed by name in a CMakeLists.txt. These functions take the lists, and check that none is missed.

# Records files as listed, and sets `result` to their absolute paths. The names are relative to `folder`.
function(batten_list_files result folder)
  set(paths "")
  foreach(name IN LISTS ARGN)
    get_filename_component(path ${folder}/${name} ABSOLUTE)
    if(NOT EXISTS ${path})
      message(FATAL_ERROR "${CMAKE_CURRENT_LIST_FILE} lists ${path}, which does not exist.")
    endif()
    list(APPEND paths ${path})
  endforeach()
  set_property(GLOBAL APPEND PROPERTY BATTEN_LISTED_FILES ${paths})
  set(${result} ${paths} PARENT_SCOPE)
endfunction()

# batten_sources(TARGET FOLDER FILE...) adds files of a folder to a target. With BATTEN_UNITY, the files of one call
# are one translation unit.
function(batten_sources target folder)
  batten_list_files(sources ${folder} ${ARGN})
  get_filename_component(folder ${folder} ABSOLUTE)
  file(RELATIVE_PATH group ${PROJECT_SOURCE_DIR} ${folder})
  string(MAKE_C_IDENTIFIER ${group} group)
  target_sources(${target} PRIVATE ${sources})
  set_source_files_properties(${sources} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BATTEN_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Exempts folders from batten_refuse_unlisted_files, because this configuration does not read their lists.
function(batten_skip_folders)
  foreach(folder IN LISTS ARGN)
    get_filename_component(path ${folder} ABSOLUTE)
    set_property(GLOBAL APPEND PROPERTY BATTEN_SKIPPED_FOLDERS ${path})
  endforeach()
endfunction()

# Stops if a file matches one of the patterns, at any depth, and no list names it. Editors' hidden files do not count.
function(batten_refuse_unlisted_files)
  get_property(listed GLOBAL PROPERTY BATTEN_LISTED_FILES)
  get_property(skipped_folders GLOBAL PROPERTY BATTEN_SKIPPED_FOLDERS)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${ARGN})
  list(REMOVE_ITEM found ${listed})
  list(FILTER found EXCLUDE REGEX "/\\.[^/]*$")
  set(unlisted "")
  foreach(path IN LISTS found)
    set(skipped OFF)
    foreach(folder IN LISTS skipped_folders)
      if(NOT skipped)
        cmake_path(IS_PREFIX folder ${path} skipped)
      endif()
    endforeach()
    if(NOT skipped)
      file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${path})
      string(APPEND unlisted "  ${name}\n")
    endif()
  endforeach()
  if(unlisted)
    message(FATAL_ERROR "These files are not listed, so they would not be built:\n${unlisted}"
                        "Add each to the nearest CMakeLists.txt above it, or remove it.")
  endif()
endfunction()

# Writes the text of `source` as a C++ string, in a file of the same name with .inc added.
function(batten_embed_text source)
  file(READ ${source} text)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${source}.inc CONTENT "R\"text(@text@)text\"\n" @ONLY)
endfunction()
