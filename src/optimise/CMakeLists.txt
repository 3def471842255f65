bdpo2_add_part(optimise bdpo2_merge TBB::tbb Threads::Threads)
