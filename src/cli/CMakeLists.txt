dormouse_layer(cli OPTIMIZE 1 APART command_line.cpp USES version workflows review
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(dormouse main.cpp)
target_link_libraries(dormouse PRIVATE dormouse_cli)
set_target_properties(dormouse PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(TARGET dormouse_torch)
  add_dependencies(dormouse dormouse_torch) # opened when training starts, never linked
endif()
