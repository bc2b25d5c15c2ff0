dormouse_layer(io USES config storage
  PRIVATE HDF5::HDF5 PkgConfig::Matio EDFlib::EDFlib ZLIB::ZLIB nlohmann_json::nlohmann_json)
# Decoding samples wants the vectorized loops of -O3, and nothing else here repays its compile time.
target_compile_options(dormouse_io PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
