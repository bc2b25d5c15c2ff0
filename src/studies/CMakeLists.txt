dormouse_layer(studies OPTIMIZE 1 USES version data models analysis PRIVATE nlohmann_json::nlohmann_json)
