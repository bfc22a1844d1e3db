batten_list_files(operations.inc BATTEN_OPERATION ${CMAKE_CURRENT_SOURCE_DIR}/*_operation.cpp _operation)

add_library(batten_engine STATIC)
batten_add_folders(batten_engine .)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Unrolls and vectorises the fitter's short loops, as Clang does unasked.
  target_compile_options(batten_engine PRIVATE -fpeel-loops -fvect-cost-model=dynamic)
  if("sse2" IN_LIST BATTEN_ISAS)
    # The string instructions that GCC would use take longer to start than a small struct takes to copy.
    target_compile_options(batten_engine PRIVATE -mstringop-strategy=libcall)
  endif()
endif()
target_include_directories(batten_engine
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_compile_definitions(batten_engine PRIVATE BATTEN_VERSION="${PROJECT_VERSION}")
target_compile_features(batten_engine PUBLIC cxx_std_20)
target_link_libraries(batten_engine PUBLIC batten_kernels fmt::fmt PRIVATE TBB::tbb)
