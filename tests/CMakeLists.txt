batten_require(GTest libgtest-dev)

function(batten_add_tests name folder)
  add_executable(${name})
  batten_add_folders(${name} ${folder})
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE GTest::gtest_main ${ARGN})
endfunction()

batten_add_tests(kernel_tests kernels batten_kernels)
foreach(isa IN LISTS BATTEN_ISAS)
  add_test(NAME kernels_${isa} COMMAND kernel_tests)
  set_tests_properties(kernels_${isa} PROPERTIES ENVIRONMENT BATTEN_ISA=${isa} SKIP_RETURN_CODE 77)
endforeach()

batten_add_tests(engine_tests engine batten_engine)
add_test(NAME engine COMMAND engine_tests)
