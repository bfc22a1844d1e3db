# Every folder but dispatch/ is compiled once for each instruction set, into a namespace of that name.
set(flags_scalar "")
set(flags_sse2 -msse2)
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 -mavx512f -mavx512dq -mavx512cd -mavx512bw -mavx512vl -mfma)
set(flags_neon "")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(isas scalar sse2 avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set(isas scalar neon)
else()
  set(isas scalar)
endif()
set(left_out "")
if(BATTEN_SANITIZE_ISA)
  set(left_out ${isas})
  list(REMOVE_ITEM left_out scalar ${BATTEN_SANITIZE_ISA})
  list(REMOVE_ITEM isas ${left_out} "")
  string(TOUPPER "${left_out}" left_out)
  list(TRANSFORM left_out PREPEND BATTEN_WITHOUT_)
endif()
set(BATTEN_ISAS ${isas} PARENT_SCOPE)

add_library(batten_kernels STATIC)
batten_sources(batten_kernels dispatch isa.cpp)
target_compile_definitions(batten_kernels PUBLIC ${left_out})
target_include_directories(batten_kernels PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)

# The search's sources set macros for its headers, so they cannot share a unit. GCC cannot see that its loops fill their
# arrays when the length is known only at run time.
batten_list_files(fit_sources fit cubics.cpp degrees.cpp dimensions.cpp general.cpp)
batten_list_files(polyline_sources fit chain.cpp polyline.cpp predictions.cpp strides.cpp)
set_source_files_properties(${polyline_sources} PROPERTIES UNITY_GROUP kernels_fit)
set_source_files_properties(${fit_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

# GCC's partial redundancy elimination keeps a second copy of the frontal matrix, which costs a tenth of its time.
set_property(SOURCE fit/cubics.cpp fit/degrees.cpp fit/dimensions.cpp
             APPEND PROPERTY COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-tree-pre>)

foreach(isa IN LISTS isas)
  string(TOUPPER ${isa} upper)
  add_library(batten_kernels_${isa} OBJECT)
  batten_sources(batten_kernels_${isa} clean smoother.cpp)
  batten_sources(batten_kernels_${isa} curves
    cubic.cpp extension.cpp extension_check.cpp fair_path.cpp pack.cpp runout.cpp spline.cpp strain.cpp)
  batten_sources(batten_kernels_${isa} probe probe.cpp)
  batten_sources(batten_kernels_${isa} surfaces evaluate.cpp)
  target_sources(batten_kernels_${isa} PRIVATE ${fit_sources} ${polyline_sources})
  target_include_directories(batten_kernels_${isa} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(batten_kernels_${isa} PRIVATE BATTEN_ISA=${isa} BATTEN_ISA_${upper} ${left_out})
  # Always optimised: an inline function left out of line could reach code that runs on an older CPU.
  target_compile_options(batten_kernels_${isa} PRIVATE ${flags_${isa}} $<IF:$<BOOL:$<1:${BATTEN_SANITIZE}>>,-O1,-O2>)
  if(BATTEN_SANITIZE_ISA AND NOT isa STREQUAL BATTEN_SANITIZE_ISA)
    target_compile_options(batten_kernels_${isa} PRIVATE -fno-sanitize=all -g0 -O0)
  elseif(BATTEN_SANITIZE)
    # These checks would guard each of xsimd's temporaries, which takes minutes to compile and finds nothing.
    target_compile_options(batten_kernels_${isa} PRIVATE -fno-sanitize-address-use-after-scope
                                                         -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
  endif()
  target_link_libraries(batten_kernels_${isa} PRIVATE xsimd)
  target_sources(batten_kernels PRIVATE $<TARGET_OBJECTS:batten_kernels_${isa}>)
endforeach()
