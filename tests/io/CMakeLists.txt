# Generated files of every format, and a call of every parser: for tests and for the fuzzers.
file(GLOB sample_sources CONFIGURE_DEPENDS samples/*.cpp)
add_library(test_samples STATIC ${sample_sources})
target_include_directories(test_samples PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(test_samples PRIVATE -O0)
target_link_libraries(test_samples PUBLIC dormouse_io PRIVATE ZLIB::ZLIB)

dormouse_test(io test_samples matio HDF5::HDF5)
if(TARGET dormouse_parquet)
  add_dependencies(test_io dormouse_parquet)
  add_test(NAME io.parquet COMMAND ${Python_EXECUTABLE} -B
    ${CMAKE_CURRENT_SOURCE_DIR}/recordings/parquet_test.py ${PROJECT_BINARY_DIR}/dormouse)
endif()

# EDFlib is a second opinion on our reader and writer, where it is at hand.
find_library(EDFLIB_LIBRARY edf)
check_cxx_source_compiles("#include <edflib.h>\nint main() {}" HAS_EDFLIB_HEADER)
if(EDFLIB_LIBRARY AND HAS_EDFLIB_HEADER)
  target_link_libraries(test_io PRIVATE ${EDFLIB_LIBRARY})
  target_compile_definitions(test_io PRIVATE DORMOUSE_HAS_EDFLIB)
endif()

if(DORMOUSE_SANITIZE)
  add_subdirectory(fuzz)
endif()
