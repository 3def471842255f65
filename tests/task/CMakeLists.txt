bdpo2_add_tests(task bdpo2_fixtures)
