bdpo2_add_tests(api bdpo2_api)
