find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(bdpo2-par ${sources})
bdpo2_configure(bdpo2-par)
set_target_properties(bdpo2-par PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(bdpo2-par PRIVATE bdpo2_report CLI11::CLI11)
bdpo2_optimise_lightly(arguments.cpp)

# jemalloc and the sanitizers both replace malloc.
if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  find_library(JEMALLOC_LIBRARY jemalloc REQUIRED)
  find_path(JEMALLOC_INCLUDE_DIR jemalloc/jemalloc.h REQUIRED)
  target_link_libraries(bdpo2-par PRIVATE ${JEMALLOC_LIBRARY})
  target_include_directories(bdpo2-par SYSTEM PRIVATE ${JEMALLOC_INCLUDE_DIR})
  set_property(SOURCE allocator.cpp PROPERTY COMPILE_DEFINITIONS BDPO2_JEMALLOC)
endif()
