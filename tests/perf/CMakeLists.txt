set(environment BDPO2_PAR=$<TARGET_FILE:bdpo2-par>)
set(topics sweeps cores reports storage throughput quality fit_charges)

# A program with known work, as a build with BDPO2_COUNT_CHARGES would log it.
add_executable(charged_loops charged_loops.cpp ${PROJECT_SOURCE_DIR}/src/support/charge_log.cpp)
bdpo2_configure(charged_loops)
target_compile_definitions(charged_loops PRIVATE BDPO2_COUNT_CHARGES)
target_include_directories(charged_loops PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(charged_loops PRIVATE fmt::fmt)
list(APPEND environment CHARGED_LOOPS=$<TARGET_FILE:charged_loops>)

if(TARGET bdpo2-perf)
  list(APPEND environment BDPO2_PERF=$<TARGET_FILE:bdpo2-perf>)
  list(APPEND topics micro)
endif()

foreach(topic IN LISTS topics)
  add_test(NAME perf_${topic} COMMAND Python3::Interpreter -B -m unittest test_${topic}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(perf_${topic} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
