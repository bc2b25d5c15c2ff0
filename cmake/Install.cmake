# A tree that works wherever it is moved: the program finds its modules in ../lib/dormouse.
include(CMakePackageConfigHelpers)
get_property(modules GLOBAL PROPERTY DORMOUSE_MODULES)

# A wheel has the same tree, which pip lays into the Python environment.
set(bin bin)
set(root .)
if(SKBUILD)
  set(bin ${SKBUILD_SCRIPTS_DIR})
  set(root ${SKBUILD_DATA_DIR})
  install(TARGETS dormouse_python ${modules} LIBRARY DESTINATION dormouse)
endif()
install(TARGETS dormouse RUNTIME DESTINATION ${bin})
if(modules)
  install(TARGETS ${modules} LIBRARY DESTINATION ${root}/lib/dormouse)
endif()
file(GLOB manifests CONFIGURE_DEPENDS datasets/*.yaml) # not the datasets that may lie beside them
install(FILES ${manifests} DESTINATION ${root}/share/dormouse/datasets)
install(DIRECTORY configs experiments DESTINATION ${root}/share/dormouse FILES_MATCHING PATTERN *.yaml)
install(FILES scripts/completion.bash DESTINATION ${root}/share/bash-completion/completions RENAME dormouse)
if(SKBUILD)
  return()
endif()

install(TARGETS dormouse_library EXPORT dormouse LIBRARY DESTINATION lib INCLUDES DESTINATION include)
install(FILES src/api/dormouse.h DESTINATION include/dormouse)
install(EXPORT dormouse NAMESPACE dormouse:: FILE dormouseConfig.cmake DESTINATION lib/cmake/dormouse)
write_basic_package_version_file(dormouseConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/dormouseConfigVersion.cmake DESTINATION lib/cmake/dormouse)

install(DIRECTORY docs DESTINATION share/doc/dormouse)
install(FILES README.md LICENSE CITATION.cff DESTINATION share/doc/dormouse)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dormouse project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
if(TARGET dormouse_torch)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenblas0-openmp) # the reference BLAS trains far slower
endif()
include(CPack)
