dormouse_layer(core PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
target_compile_definitions(dormouse_core PRIVATE DORMOUSE_MODULE_SUFFIX="${CMAKE_SHARED_MODULE_SUFFIX}")

# A library of its own, so that a new commit relinks only the programs that report it.
set(version_source ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(dormouse_version_source
  COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${version_source} -P ${PROJECT_SOURCE_DIR}/cmake/WriteVersion.cmake
  BYPRODUCTS ${version_source} VERBATIM)
add_library(dormouse_version STATIC ${version_source})
target_link_libraries(dormouse_version PUBLIC dormouse_options)
