set(environment BDPO2_PAR=$<TARGET_FILE:bdpo2-par>)
set(topics sweeps reports)
if(TARGET bdpo2-perf)
  list(APPEND environment BDPO2_PERF=$<TARGET_FILE:bdpo2-perf>)
  list(APPEND topics micro)
endif()

foreach(topic IN LISTS topics)
  add_test(NAME perf_${topic} COMMAND Python3::Interpreter -B -m unittest test_${topic}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(perf_${topic} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
