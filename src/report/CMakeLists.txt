dormouse_layer(report OPTIMIZE 1 USES studies PRIVATE ZLIB::ZLIB nlohmann_json::nlohmann_json)
