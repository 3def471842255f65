bdpo2_add_part(optimise bdpo2_window TBB::tbb Threads::Threads)
