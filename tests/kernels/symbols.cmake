# Fails if an object that was compiled for one instruction set offers the linker any code from outside that set's
# namespace. A weak copy of std::max with AVX-512 in it could otherwise be chosen for a caller on an older CPU.
# Takes NM, ISA, and OBJECTS with | between them.
string(REPLACE "|" ";" objects "${OBJECTS}")
execute_process(COMMAND ${NM} --defined-only --extern-only ${objects} OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " [TW] [^\n]+" functions "${listing}")
if(NOT functions)
  message(FATAL_ERROR "nm lists no function in ${objects}")
endif()

# In mangled names, the namespace either holds the function or is in one of its template arguments.
string(LENGTH ${ISA} length)
list(FILTER functions EXCLUDE REGEX "6batten7kernels${length}${ISA}")
# Clang emits this fixed call of std::terminate wherever noexcept is used.
list(FILTER functions EXCLUDE REGEX "__clang_call_terminate")
if(functions)
  list(JOIN functions "\n" leaks)
  message(FATAL_ERROR "The ${ISA} kernels define code outside their namespace:\n${leaks}")
endif()
