batten_require(GTest libgtest-dev)

function(batten_add_tests name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${name})
  batten_add_folders(${name} ${folder})
  target_compile_options(${name} PRIVATE -O0)
  target_compile_definitions(${name} PRIVATE BATTEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE GTest::gtest_main ${ARGN})
endfunction()

batten_add_tests(kernel_tests kernels batten_kernels)
foreach(isa IN LISTS BATTEN_ISAS)
  add_test(NAME kernels_${isa} COMMAND kernel_tests)
  set_tests_properties(kernels_${isa} PROPERTIES ENVIRONMENT BATTEN_ISA=${isa} SKIP_RETURN_CODE 77)
  # Sanitizers change what is inlined, and the scalar set has no instructions that could leak.
  if(NOT BATTEN_SANITIZE AND NOT isa STREQUAL scalar)
    add_test(NAME symbols_${isa} COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DISA=${isa}
             "-DOBJECTS=$<JOIN:$<TARGET_OBJECTS:batten_kernels_${isa}>,|>" -P ${CMAKE_CURRENT_SOURCE_DIR}/kernels/symbols.cmake)
  endif()
endforeach()

batten_add_tests(engine_tests engine batten_engine)
add_test(NAME engine COMMAND engine_tests)

batten_add_tests(io_tests io batten_io)
add_test(NAME io COMMAND io_tests)

if(TARGET batten_opencascade)
  batten_add_tests(peer_tests peers batten_io batten_opencascade)
  add_test(NAME peers COMMAND peer_tests)
  if(TARGET batten_occt AND TARGET peer_tests)
    add_dependencies(peer_tests batten_occt)
  endif()
endif()
