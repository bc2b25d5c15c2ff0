dormouse_layer(studies USES version data eval models PRIVATE nlohmann_json::nlohmann_json)
