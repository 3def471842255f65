bdpo2_add_part(support fmt::fmt Threads::Threads)
if(BDPO2_COUNT_CHARGES)
  target_compile_definitions(bdpo2_support PUBLIC BDPO2_COUNT_CHARGES)
endif()
