dormouse_layer(review OPTIMIZE 1 APART server.cpp USES workflows PRIVATE httplib::httplib nlohmann_json::nlohmann_json)

# Builds page/ into the program.
file(GLOB page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
set(page_source ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp)
add_custom_command(OUTPUT ${page_source}
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page_files}" -DOUTPUT=${page_source}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/EmbedPage.cmake
  DEPENDS ${page_files} EmbedPage.cmake
  VERBATIM)
target_sources(dormouse_review PRIVATE ${page_source})
