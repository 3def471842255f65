if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "BDPO2_FUZZ needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

# A copy of the readers, so that the instrumentation stays out of every other target.
file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/pddl/*.cpp)
add_library(bdpo2_fuzzed STATIC EXCLUDE_FROM_ALL ${readers})
bdpo2_configure(bdpo2_fuzzed)
target_link_libraries(bdpo2_fuzzed PUBLIC bdpo2_support Boost::boost ICU::uc nlohmann_json::nlohmann_json)
target_compile_definitions(bdpo2_fuzzed PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(bdpo2_fuzzed PUBLIC -O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                                           -fno-sanitize-recover=all)
target_link_options(bdpo2_fuzzed PUBLIC -fsanitize=fuzzer,address,undefined)

set(BDPO2_FUZZ_SECONDS 600 CACHE STRING "How long each run_fuzz_* target runs")
set(samples ${PROJECT_SOURCE_DIR}/tests/pddl/samples)

foreach(reader pddl sas plan timed)
  add_executable(fuzz_${reader} fuzz_${reader}.cpp)
  bdpo2_configure(fuzz_${reader})
  target_link_libraries(fuzz_${reader} PRIVATE bdpo2_fuzzed)
  target_compile_definitions(fuzz_${reader} PRIVATE BDPO2_SAMPLES="${samples}")
  file(GLOB seeds ${samples}/*.${reader})
  file(COPY ${seeds} DESTINATION corpus_${reader})
  add_custom_target(run_fuzz_${reader} USES_TERMINAL
                    COMMAND fuzz_${reader} -max_total_time=${BDPO2_FUZZ_SECONDS} -timeout=10 corpus_${reader})
endforeach()
