batten_list_files(formats.inc BATTEN_FORMAT ${CMAKE_CURRENT_SOURCE_DIR}/*_format.cpp _format)

batten_embed_text(report/page.css)
batten_embed_text(report/page.js)

# occt/ is a module of its own, which batten loads only to read STEP or IGES.
file(GLOB folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
list(FILTER folders EXCLUDE REGEX "^occt$|\\.")

add_library(batten_io STATIC)
batten_add_folders(batten_io ${folders})
target_include_directories(batten_io
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_include_directories(batten_io SYSTEM PRIVATE ${HDF5_C_INCLUDE_DIRS} ${BATTEN_DEFLATE_INCLUDE})
target_compile_definitions(batten_io PRIVATE BATTEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(batten_io
  PUBLIC batten_engine
  PRIVATE ${BATTEN_HDF5_LIBRARIES} ${BATTEN_DEFLATE_LIBRARY} FastFloat::fast_float nlohmann_json::nlohmann_json
          tomlplusplus::tomlplusplus Threads::Threads ${CMAKE_DL_LIBS})

if(TARGET batten_opencascade AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/occt/CMakeLists.txt)
  add_subdirectory(occt)
endif()
