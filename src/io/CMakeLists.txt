dormouse_layer(io USES config storage
  PRIVATE HDF5::HDF5 matio Iconv::Iconv ZLIB::ZLIB nlohmann_json::nlohmann_json)
# Decoding samples wants the vectorized loops of -O3, and nothing else here repays its compile time.
target_compile_options(dormouse_io PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)

# Opened on demand, because Arrow brings many libraries that no other format needs.
find_package(Parquet CONFIG QUIET)
if(Parquet_FOUND AND NOT DORMOUSE_SANITIZE)
  dormouse_module(parquet recordings/parquet/module/arrow_file.cpp)
  target_link_libraries(dormouse_parquet PRIVATE Parquet::parquet_shared)
endif()
