bdpo2_add_part(support fmt::fmt Threads::Threads)
