dormouse_test(cli test_samples dormouse_data nlohmann_json::nlohmann_json)
add_dependencies(test_cli dormouse)
