# A part may include only the parts listed before it.
set(library_parts support pddl task temporal search deorder window merge route optimise improvers api)
set(program_parts report cli)

# What users link: the parts in one archive, behind the public headers.
add_library(bdpo2 STATIC)
add_library(bdpo2::bdpo2 ALIAS bdpo2)
target_compile_features(bdpo2 PUBLIC cxx_std_20)
target_include_directories(bdpo2 PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(bdpo2 PRIVATE fmt::fmt ICU::uc TBB::tbb Boost::context Threads::Threads)

foreach(part IN LISTS library_parts)
  add_subdirectory(${part})
  target_sources(bdpo2 PRIVATE $<TARGET_OBJECTS:bdpo2_${part}>)
  add_dependencies(bdpo2 bdpo2_${part})
endforeach()

if(BDPO2_BUILD_CLI)
  foreach(part IN LISTS program_parts)
    add_subdirectory(${part})
  endforeach()
endif()
