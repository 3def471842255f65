bdpo2_add_tests(temporal bdpo2_api)
target_compile_definitions(temporal_tests PRIVATE BDPO2_ROOT="${PROJECT_SOURCE_DIR}")
