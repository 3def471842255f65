bdpo2_add_part(pddl bdpo2_support Boost::boost ICU::uc nlohmann_json::nlohmann_json)
file(GLOB job_sources CONFIGURE_DEPENDS tasks/*.cpp plans/*.cpp validation/*.cpp timed/*.cpp)
target_sources(bdpo2_pddl PRIVATE ${job_sources})
bdpo2_optimise_lightly(plans/json_plan.cpp)
