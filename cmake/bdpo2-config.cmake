# What find_package(bdpo2) reads. The library is static, so its users link what it needs.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Boost COMPONENTS context)
find_dependency(ICU COMPONENTS uc)
find_dependency(TBB)
find_dependency(Threads)
list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(CaDiCaL MODULE)
list(POP_FRONT CMAKE_MODULE_PATH)

include(${CMAKE_CURRENT_LIST_DIR}/bdpo2-targets.cmake)
