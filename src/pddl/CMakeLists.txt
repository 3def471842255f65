bdpo2_add_part(pddl bdpo2_support Boost::boost)
bdpo2_optimise_lightly(cost_reader.cpp definition.cpp formula_reader.cpp plan_reader.cpp plan_scanner.cpp query.cpp
                       strata.cpp)
