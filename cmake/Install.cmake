# A tree that works wherever it is moved: the program finds its training module in ../lib/dormouse.
include(CMakePackageConfigHelpers)

install(TARGETS dormouse RUNTIME DESTINATION bin)
install(TARGETS dormouse_library EXPORT dormouse LIBRARY DESTINATION lib INCLUDES DESTINATION include)
if(TARGET dormouse_torch)
  install(TARGETS dormouse_torch LIBRARY DESTINATION lib/dormouse)
endif()
install(FILES src/api/dormouse.h DESTINATION include/dormouse)
install(EXPORT dormouse NAMESPACE dormouse:: FILE dormouseConfig.cmake DESTINATION lib/cmake/dormouse)
write_basic_package_version_file(dormouseConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/dormouseConfigVersion.cmake DESTINATION lib/cmake/dormouse)

file(GLOB manifests CONFIGURE_DEPENDS datasets/*.yaml) # not the datasets that may lie beside them
install(FILES ${manifests} DESTINATION share/dormouse/datasets)
install(DIRECTORY configs experiments DESTINATION share/dormouse FILES_MATCHING PATTERN *.yaml)
install(FILES scripts/completion.bash DESTINATION share/bash-completion/completions RENAME dormouse)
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
