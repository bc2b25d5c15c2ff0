# Everything comes from the system; nothing is downloaded. libtorch is found in src/train/torch.

# An active conda environment that has our libraries supplies them all, as the two kinds do not mix.
if(EXISTS "$ENV{CONDA_PREFIX}/conda-meta" AND EXISTS "$ENV{CONDA_PREFIX}/include/hwy"
    AND EXISTS "$ENV{CONDA_PREFIX}/include/httplib.h" AND EXISTS "$ENV{CONDA_PREFIX}/include/matio.h")
  set(DORMOUSE_CONDA $ENV{CONDA_PREFIX} CACHE PATH "The conda environment to take libraries from")
endif()
if(DORMOUSE_CONDA)
  list(APPEND CMAKE_PREFIX_PATH ${DORMOUSE_CONDA})
  list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
endif()

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
find_package(Iconv REQUIRED)
find_path(BOOST_MATH_INCLUDE_DIR boost/math/distributions.hpp REQUIRED) # Its headers are enough.

find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(Highway REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(XXHash REQUIRED IMPORTED_TARGET libxxhash)

# conda-forge's matio.pc requires an hdf5.pc that is not there.
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
add_library(matio UNKNOWN IMPORTED)
set_target_properties(matio PROPERTIES IMPORTED_LOCATION ${MATIO_LIBRARY}
  INTERFACE_INCLUDE_DIRECTORIES ${MATIO_INCLUDE_DIR})

# Debian has cpp-httplib as a library, and conda-forge as one header.
find_package(httplib CONFIG QUIET)
if(NOT httplib_FOUND)
  pkg_check_modules(Httplib REQUIRED IMPORTED_TARGET cpp-httplib)
  add_library(httplib::httplib ALIAS PkgConfig::Httplib)
endif()

# yaml-cpp 0.8 put its target into a namespace.
if(NOT TARGET yaml-cpp::yaml-cpp)
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

# The Python of the package and of the tests. Debian's packages are for its own, whichever is first
# on the PATH.
find_program(Python_EXECUTABLE python3 HINTS ${DORMOUSE_CONDA} /usr PATH_SUFFIXES bin)
