bdpo2_add_part(support fmt::fmt Threads::Threads Boost::context)
if(BDPO2_COUNT_CHARGES)
  target_compile_definitions(bdpo2_support PUBLIC BDPO2_COUNT_CHARGES)
endif()

# The sanitizers are told of each change of stack, and must not follow the code that makes it.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[a-z,]*(address|thread)")
  string(TOUPPER ${CMAKE_MATCH_1} sanitizer)
  set_source_files_properties(fiber.cpp PROPERTIES COMPILE_DEFINITIONS BDPO2_${sanitizer}_SANITIZER
                                                   COMPILE_OPTIONS -fno-sanitize=all)
endif()
