bdpo2_add_part(api bdpo2_temporal bdpo2_improvers bdpo2_deorder bdpo2_task bdpo2_pddl)
set_property(SOURCE version.cpp PROPERTY COMPILE_DEFINITIONS BDPO2_VERSION="${PROJECT_VERSION}")
