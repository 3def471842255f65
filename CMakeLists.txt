cmake_minimum_required(VERSION 3.22)
project(bdpo2 VERSION 0.1.0 DESCRIPTION "Parallel anytime optimiser for PDDL plans" LANGUAGES CXX)

option(BDPO2_BUILD_CLI "Build the bdpo2-par executable" ${PROJECT_IS_TOP_LEVEL})
option(BDPO2_BUILD_PYTHON "Build the Python package, if pybind11 is found" ${PROJECT_IS_TOP_LEVEL})
option(BDPO2_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(BDPO2_BUILD_PERF "Build the microbenchmarks" ${PROJECT_IS_TOP_LEVEL})
option(BDPO2_WERROR "Treat compiler warnings as errors" "$ENV{BDPO2_WERROR}")
option(BDPO2_COUNT_CHARGES "Log the units of each work charge beside CPU time, for perf/fit_charges.py" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(Boost REQUIRED COMPONENTS context)
find_package(fmt REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)

include(cmake/Parts.cmake)
add_subdirectory(src)
if(BDPO2_BUILD_PERF)
  add_subdirectory(perf)
endif()
# The module shares the program's reports, and the interpreter has no sanitizer to run it under.
if(BDPO2_BUILD_PYTHON AND BDPO2_BUILD_CLI AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  add_subdirectory(python)
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  include(cmake/Install.cmake)
endif()

if(BDPO2_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
