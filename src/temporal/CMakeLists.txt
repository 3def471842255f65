bdpo2_add_part(temporal bdpo2_task Boost::boost)
