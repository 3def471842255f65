bdpo2_add_part(deorder bdpo2_task)
target_link_libraries(bdpo2_deorder PRIVATE Boost::boost)
