dormouse_layer(cli OPTIMIZE 1 APART command_line.cpp USES version workflows review
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(dormouse main.cpp)
target_link_libraries(dormouse PRIVATE dormouse_cli)
set_target_properties(dormouse PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
get_property(modules GLOBAL PROPERTY DORMOUSE_MODULES)
if(modules)
  add_dependencies(dormouse ${modules}) # They are opened on demand, and never linked.
endif()
