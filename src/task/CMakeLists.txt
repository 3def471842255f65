bdpo2_add_part(task bdpo2_pddl TBB::tbb)
file(GLOB nested_sources CONFIGURE_DEPENDS grounding/*.cpp numbers/*.cpp)
target_sources(bdpo2_task PRIVATE ${nested_sources})
