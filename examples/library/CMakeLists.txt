cmake_minimum_required(VERSION 3.22)
project(improve_plan LANGUAGES CXX)

set(BDPO2_GIT_URL "" CACHE STRING "Build bdpo2 from this repository instead of finding an installed one")
if(BDPO2_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(bdpo2 GIT_REPOSITORY ${BDPO2_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(bdpo2)
else()
  find_package(bdpo2 REQUIRED)
endif()

add_executable(improve_plan improve_plan.cpp)
target_link_libraries(improve_plan PRIVATE bdpo2::bdpo2)
