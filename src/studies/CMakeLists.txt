dormouse_layer(studies USES version data models analysis PRIVATE nlohmann_json::nlohmann_json)
