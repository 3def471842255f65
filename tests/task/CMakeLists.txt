bdpo2_add_tests(task bdpo2_fixtures bdpo2_pddl)
