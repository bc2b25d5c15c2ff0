dormouse_layer(io NUMERIC USES config storage
  PRIVATE HDF5::HDF5 PkgConfig::Matio EDFlib::EDFlib ZLIB::ZLIB nlohmann_json::nlohmann_json)
