# The sources of kernel_tests, which both tests/ and tests/neon/ build.
batten_sources(kernel_tests . clean_test.cpp curves_test.cpp dispatch_test.cpp fit_test.cpp surfaces_test.cpp)
