find_package(Catch2 REQUIRED)

foreach(part fixtures support pddl task search deorder window route walk optimise api)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()

option(BDPO2_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)
if(BDPO2_FUZZ)
  add_subdirectory(fuzz)
endif()

if(BDPO2_BUILD_CLI)
  find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
  add_subdirectory(cli)
  add_subdirectory(packaging)
  add_subdirectory(perf)
endif()
