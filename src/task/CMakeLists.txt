bdpo2_add_part(task bdpo2_pddl)
file(GLOB grounding_sources CONFIGURE_DEPENDS grounding/*.cpp)
target_sources(bdpo2_task PRIVATE ${grounding_sources})
