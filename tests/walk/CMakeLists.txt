bdpo2_add_tests(walk bdpo2_walk bdpo2_fixtures)
