add_library(dormouse_options INTERFACE)
target_include_directories(dormouse_options INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(dormouse_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Wno-missing-field-initializers
  -fno-math-errno
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> # GCC 12 reports plain std::string concatenation
  $<$<BOOL:${DORMOUSE_WERROR}>:-Werror>)

# Makes the static library dormouse_NAME from the sources in the current folder and below it.
#   USES     the layers it includes from
#   PRIVATE  outside libraries, which its headers must not expose
#   NUMERIC  keep -O3; other layers take -O2, which compiles faster
function(dormouse_layer name)
  cmake_parse_arguments(LAYER "NUMERIC" "" "USES;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(FILTER sources EXCLUDE REGEX "^(main\\.cpp$|torch/)") # each has a target of its own
  list(TRANSFORM LAYER_USES PREPEND dormouse_)
  if(NOT sources)
    add_library(dormouse_${name} INTERFACE)
    target_link_libraries(dormouse_${name} INTERFACE dormouse_options ${LAYER_USES})
    return()
  endif()
  add_library(dormouse_${name} STATIC ${sources})
  target_link_libraries(dormouse_${name}
    PUBLIC dormouse_options fmt::fmt ${LAYER_USES}
    PRIVATE ${LAYER_PRIVATE})
  if(NOT LAYER_NUMERIC)
    target_compile_options(dormouse_${name} PRIVATE $<$<CONFIG:Release>:-O2>)
  endif()
endfunction()
