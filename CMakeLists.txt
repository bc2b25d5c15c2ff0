cmake_minimum_required(VERSION 3.25)
project(dormouse VERSION 0.1.0 DESCRIPTION "Automatic sleep scoring for mice and rats" LANGUAGES C CXX)

option(DORMOUSE_TESTS "Build the tests" ON)
option(DORMOUSE_PYTHON "Build the Python package, if pybind11 is found" ON)
option(DORMOUSE_SANITIZE "Build only the readers, with their tests and fuzzers, under Clang's sanitizers" OFF)
option(DORMOUSE_UNITY "Compile the sources of each folder together, which is much faster" ON)
option(DORMOUSE_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON) # the training module links some of the layers
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(cmake/Platform.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

# In dependency order: a layer includes only from those before it.
set(layers core config storage dsp io data classical features nn train models analysis studies
  report workflows review api python cli)
if(DORMOUSE_SANITIZE)
  set(layers core config storage io)
  add_compile_options(-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all
    -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
foreach(layer ${layers})
  add_subdirectory(src/${layer})
endforeach()

if(NOT DORMOUSE_SANITIZE)
  include(cmake/Install.cmake)
endif()

if(DORMOUSE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
