bdpo2_add_part(optimise bdpo2_walk TBB::tbb Threads::Threads)
