# Finds a package, or stops with the name of the Debian package that holds it.
macro(batten_require package debian_package)
  find_package(${package} QUIET ${ARGN})
  if(NOT ${package}_FOUND)
    message(FATAL_ERROR "batten needs ${package}. On Debian or Ubuntu: apt-get install ${debian_package}")
  endif()
endmacro()

batten_require(xsimd libxsimd-dev)
batten_require(TBB libtbb-dev)
batten_require(fmt libfmt-dev)
