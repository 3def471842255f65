bdpo2_add_tests(pddl bdpo2_pddl)
target_compile_definitions(pddl_tests PRIVATE BDPO2_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
