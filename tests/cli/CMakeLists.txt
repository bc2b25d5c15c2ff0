dormouse_test(cli test_samples nlohmann_json::nlohmann_json)
add_dependencies(test_cli dormouse)
