# libdormouse holds every layer, and exports only what dormouse.h declares.
add_library(dormouse_library SHARED dormouse.cpp)
target_link_libraries(dormouse_library PRIVATE dormouse_version dormouse_workflows)
target_link_options(dormouse_library PRIVATE ${LINK_HIDING_LIBRARIES} ${LINK_NO_UNDEFINED})
target_compile_options(dormouse_library PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_features(dormouse_library INTERFACE cxx_std_17)
# SOVERSION rises when a struct in the header grows, as programs must then be compiled again.
set_target_properties(dormouse_library PROPERTIES
  OUTPUT_NAME dormouse EXPORT_NAME dormouse VERSION ${PROJECT_VERSION} SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
