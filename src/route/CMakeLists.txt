bdpo2_add_part(route bdpo2_search Boost::boost)
