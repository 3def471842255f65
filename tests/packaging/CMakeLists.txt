# Also built here, so that the compiler's warnings and the linters reach it.
add_executable(improve_plan ${PROJECT_SOURCE_DIR}/examples/library/improve_plan.cpp)
bdpo2_configure(improve_plan)
target_link_libraries(improve_plan PRIVATE bdpo2::bdpo2)

add_test(NAME packaging COMMAND Python3::Interpreter -B -m unittest test_packaging
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(packaging PROPERTIES ENVIRONMENT "BDPO2_BUILD=${PROJECT_BINARY_DIR};CXX=${CMAKE_CXX_COMPILER}")
