include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bdpo2)
install(TARGETS bdpo2 EXPORT bdpo2-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/bdpo2 TYPE INCLUDE)
install(EXPORT bdpo2-targets NAMESPACE bdpo2:: DESTINATION ${config_folder})
write_basic_package_version_file(bdpo2-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/bdpo2-config.cmake cmake/FindCaDiCaL.cmake ${PROJECT_BINARY_DIR}/bdpo2-config-version.cmake
        DESTINATION ${config_folder})

set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/bdpo2-par)
install(FILES README.md CHANGELOG.md DESTINATION ${doc_folder})
install(FILES LICENSE DESTINATION ${doc_folder} RENAME copyright)
install(DIRECTORY docs examples DESTINATION ${doc_folder})

if(BDPO2_BUILD_CLI)
  install(TARGETS bdpo2-par)
  configure_file(packaging/bdpo2-par.1.in bdpo2-par.1 @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/bdpo2-par.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES packaging/completion.bash DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/bash-completion/completions
          RENAME bdpo2-par)

  set(bench_folder ${CMAKE_INSTALL_DATADIR}/bdpo2-par)
  file(RELATIVE_PATH bench_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/bdpo2-par)
  configure_file(cmake/bdpo2-bench.in installed/bdpo2-bench @ONLY)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/installed/bdpo2-bench TYPE BIN)
  install(DIRECTORY perf/sweeps DESTINATION ${bench_folder} PATTERN __pycache__ EXCLUDE)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME bdpo2-par)
set(CPACK_PACKAGE_CONTACT "The bdpo2-par authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Takes a PDDL task and a valid plan, and keeps making the plan cheaper on
every core. Also holds the benchmark runner, the static C++ library and its headers.")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.10)")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Only programs that link the library need these.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libboost-context-dev, libcadical-dev, libfmt-dev, libicu-dev, libtbb-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "graphviz, python3-matplotlib, python3-scipy")
include(CPack)
