# Gives a target the project's language level and warnings.
function(bdpo2_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${BDPO2_WERROR}>:-Werror>)
  # GCC 12 reports overlapping copies in sound std::string code (GCC bug 105329).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  # In a batch of files, GCC takes each for a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# Makes the sources of the current folder the static library bdpo2_<name>, which uses the libraries that follow.
function(bdpo2_add_part name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(bdpo2_${name} STATIC ${sources})
  bdpo2_configure(bdpo2_${name})
  # The same objects serve the program and the Python module. Hidden symbols keep their calls direct.
  set_target_properties(bdpo2_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                                 VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(bdpo2_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  target_link_libraries(bdpo2_${name} PUBLIC ${ARGN})
endfunction()

# Makes the sources of the current folder the Catch2 program <name>_tests.
function(bdpo2_add_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  bdpo2_configure(${name}_tests)
  # Optimising assertion macros takes far longer than running them.
  target_compile_options(${name}_tests PRIVATE -O0)
  # So does compiling Catch2's templates again for each file.
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} Catch2::Catch2WithMain)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

# For sources that are off the hot path but take long to optimise, since they use a large header-only library.
function(bdpo2_optimise_lightly)
  set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS $<IF:$<CONFIG:Debug,>,-O0,-O1>)
endfunction()
