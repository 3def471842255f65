# A part may include only the parts listed before it.
foreach(part support pddl task search deorder window optimise api report cli)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()
