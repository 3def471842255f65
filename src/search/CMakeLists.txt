bdpo2_add_part(search bdpo2_task CaDiCaL::CaDiCaL)
file(GLOB nested_sources CONFIGURE_DEPENDS */*.cpp)
target_sources(bdpo2_search PRIVATE ${nested_sources})
