find_package(Catch2 REQUIRED)

foreach(part fixtures support pddl task search deorder window optimise api report cli)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()

option(BDPO2_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)
if(BDPO2_FUZZ)
  add_subdirectory(fuzz)
endif()
