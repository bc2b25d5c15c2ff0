dormouse_layer(report USES studies PRIVATE ZLIB::ZLIB nlohmann_json::nlohmann_json)
