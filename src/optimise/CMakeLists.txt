bdpo2_add_part(optimise bdpo2_merge bdpo2_route TBB::tbb Threads::Threads)
