bdpo2_add_part(pddl bdpo2_support Boost::boost)
