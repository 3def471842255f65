find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  message(STATUS "bdpo2-perf is not built: it needs Google Benchmark (libbenchmark-dev)")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS micro/*.cpp)
add_executable(bdpo2-perf ${sources})
bdpo2_configure(bdpo2-perf)
set_target_properties(bdpo2-perf PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# With the allocator of bdpo2-par, if that has one of its own.
target_link_libraries(bdpo2-perf PRIVATE bdpo2_api benchmark::benchmark ${JEMALLOC_LIBRARY})
