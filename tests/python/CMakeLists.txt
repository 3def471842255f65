find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

function(add_python_test name script)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest discover --verbose --pattern ${script}.py
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES
                       ENVIRONMENT BDPO2_PAR=$<TARGET_FILE:bdpo2-par>
                       ENVIRONMENT_MODIFICATION PYTHONPATH=path_list_prepend:${PROJECT_BINARY_DIR}/python)
endfunction()

add_python_test(python_inputs test_inputs)
add_python_test(python_runs test_runs)
add_python_test(python_timed test_timed)
add_python_test(python_repair test_repair)
add_python_test(python_profit test_profit)
# ctest shows only the name of a test that is skipped.
set(engine "python_engine (needs unified-planning)")
add_python_test(${engine} test_engine)
set_tests_properties(${engine} PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
