batten_require(Python python3-dev 3.10 COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT nanobind_folder)
  message(FATAL_ERROR "The Python package needs nanobind: ${Python_EXECUTABLE} -m pip install nanobind")
endif()
set(nanobind_DIR ${nanobind_folder} CACHE PATH "Follows the Python in use" FORCE)
find_package(nanobind CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/batten)
nanobind_add_module(batten_python NB_STATIC NB_SUPPRESS_WARNINGS)
batten_sources(batten_python bindings borrowed_samples.cpp foreign_data.cpp jobs.cpp module.cpp toolkit.cpp)
target_compile_options(nanobind-static PRIVATE -w)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ${BATTEN_UNITY} UNITY_BUILD_BATCH_SIZE 0)
target_compile_definitions(batten_python PRIVATE BATTEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(batten_python PRIVATE batten_io)
target_link_options(batten_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(batten_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH_USE_LINK_PATH ON)

# The package holds the program and the STEP and IGES module, beside the extension.
set(companions batten)
if(TARGET batten_occt)
  list(APPEND companions batten_occt)
endif()
add_dependencies(batten_python ${companions})
batten_list_files(modules batten
  __init__.py __main__.py _arrays.py _batch.py _batches.py _commands.py _comparison.py _core.pyi _curve.py _drawing.py
  _errors.py
  _foreign.py _inputs.py _item.py _jobs.py _mesh.py _operations.py _operations.pyi _registry.py _samples.py _segments.py _surface.py
  dask.py py.typed)
set(placement COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS batten_python ${companions} DESTINATION batten ${placement})
install(FILES ${modules} DESTINATION batten ${placement})
install(FILES _batten_command.py DESTINATION . ${placement})

# Links make the same package in the build folder, for use with PYTHONPATH.
file(MAKE_DIRECTORY ${package})
foreach(file IN LISTS modules ITEMS ${PROJECT_BINARY_DIR}/batten ${PROJECT_BINARY_DIR}/batten_occt.so)
  get_filename_component(name ${file} NAME)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()
configure_file(_batten_command.py _batten_command.py COPYONLY)
