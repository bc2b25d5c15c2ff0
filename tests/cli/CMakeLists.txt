dormouse_test(cli dormouse_io nlohmann_json::nlohmann_json)
add_dependencies(test_cli dormouse)
