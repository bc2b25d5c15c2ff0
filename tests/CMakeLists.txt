find_package(GTest REQUIRED)
include(CheckCXXSourceCompiles)
include(GoogleTest)
set(CMAKE_BUILD_WITH_INSTALL_RPATH OFF) # Some must find libdormouse in build/.

# Tests compile at -O0: they only call the optimized layers, and there are many of them.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(test_support PUBLIC -O0)
target_compile_definitions(test_support PUBLIC DORMOUSE_PYTHON="${Python_EXECUTABLE}")
target_link_libraries(test_support PUBLIC dormouse_core GTest::gtest)

# Makes test_NAME from the sources in the current folder and below it.
function(dormouse_test name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(FILTER sources EXCLUDE REGEX "^(samples|fuzz)/") # each has a target of its own
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE test_support ${ARGN})
  target_include_directories(test_${name} PRIVATE .)
  compile_folders_together(test_${name} "${sources}" "")
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  gtest_discover_tests(test_${name} TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST
    PROPERTIES ENVIRONMENT DORMOUSE_SOURCE_DIR=${PROJECT_SOURCE_DIR} TIMEOUT 900)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
if(DORMOUSE_SANITIZE)
  list(FILTER suites INCLUDE REGEX "/(storage|io)/CMakeLists.txt$")
endif()
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
