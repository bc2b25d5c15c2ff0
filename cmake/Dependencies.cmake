# Everything comes from the system; nothing is downloaded. libtorch is found in src/train/torch.
if(DORMOUSE_SANITIZE)
  add_library(OpenMP::OpenMP_CXX INTERFACE IMPORTED) # loops run on one thread
else()
  find_package(OpenMP REQUIRED COMPONENTS CXX)
endif()
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
find_package(Boost REQUIRED)

find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(Highway REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(Httplib REQUIRED IMPORTED_TARGET cpp-httplib)
pkg_check_modules(Matio REQUIRED IMPORTED_TARGET matio)
pkg_check_modules(XXHash REQUIRED IMPORTED_TARGET libxxhash)

find_library(EDFLIB_LIBRARY edf REQUIRED)
find_path(EDFLIB_INCLUDE_DIR edflib.h REQUIRED)
add_library(EDFlib::EDFlib UNKNOWN IMPORTED)
set_target_properties(EDFlib::EDFlib PROPERTIES
  IMPORTED_LOCATION "${EDFLIB_LIBRARY}"
  INTERFACE_INCLUDE_DIRECTORIES "${EDFLIB_INCLUDE_DIR}")

find_library(LIBLINEAR_LIBRARY linear REQUIRED)
find_path(LIBLINEAR_INCLUDE_DIR linear.h PATH_SUFFIXES liblinear REQUIRED)
add_library(LIBLINEAR::LIBLINEAR UNKNOWN IMPORTED)
set_target_properties(LIBLINEAR::LIBLINEAR PROPERTIES
  IMPORTED_LOCATION "${LIBLINEAR_LIBRARY}"
  INTERFACE_INCLUDE_DIRECTORIES "${LIBLINEAR_INCLUDE_DIR}")
