dormouse_layer(io NUMERIC USES core
  PRIVATE HDF5::HDF5 PkgConfig::Matio PkgConfig::XXHash EDFlib::EDFlib ZLIB::ZLIB
          nlohmann_json::nlohmann_json)
