dormouse_layer(cli USES studies report PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
