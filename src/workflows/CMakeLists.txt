dormouse_layer(workflows OPTIMIZE 1 USES report PRIVATE nlohmann_json::nlohmann_json)
