# Generated files of every format, and a call of every parser: for tests and for the fuzzers.
file(GLOB sample_sources CONFIGURE_DEPENDS samples/*.cpp)
add_library(test_samples STATIC ${sample_sources})
target_include_directories(test_samples PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(test_samples PRIVATE -O0)
target_link_libraries(test_samples PUBLIC dormouse_io PRIVATE ZLIB::ZLIB)

dormouse_test(io test_samples EDFlib::EDFlib PkgConfig::Matio HDF5::HDF5)

if(DORMOUSE_SANITIZE)
  add_subdirectory(fuzz)
endif()
