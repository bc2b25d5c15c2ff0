add_library(dormouse_options INTERFACE)
target_include_directories(dormouse_options INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(dormouse_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Wno-missing-field-initializers
  -fno-math-errno
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> # GCC 12 reports plain std::string concatenation
  $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=524288> # kB; fewer garbage collections
  $<$<BOOL:${DORMOUSE_WERROR}>:-Werror>)

# Compiles the sources of each folder as one translation unit. Most of a small file's time goes to
# the standard headers and their templates, which this pays for once. So names in unnamed namespaces
# must differ within a folder. clang-tidy reads each file alone, and finds any missing include.
function(compile_folders_together target sources apart)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${DORMOUSE_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source ${sources})
    if(NOT source IN_LIST apart)
      cmake_path(GET source PARENT_PATH folder)
      string(MAKE_C_IDENTIFIER "in_${folder}" group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# Makes the static library dormouse_NAME from the sources in the current folder and below it.
#   USES     the layers it includes from
#   PRIVATE  outside libraries, which its headers must not expose
#   APART    sources that cannot share a translation unit with others
#   OPTIMIZE the level of a release build: 3 for arithmetic on signal, 1 for code that only passes
#            things on and compiles much faster so, and by default 2
function(dormouse_layer name)
  cmake_parse_arguments(LAYER "" "OPTIMIZE" "USES;PRIVATE;APART" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(FILTER sources EXCLUDE REGEX "(^|/)main\\.cpp$|(^|/)(torch|module)/") # each has a target of its own
  list(TRANSFORM LAYER_USES PREPEND dormouse_)
  add_library(dormouse_${name} STATIC ${sources})
  target_link_libraries(dormouse_${name}
    PUBLIC dormouse_options fmt::fmt ${LAYER_USES}
    PRIVATE ${LAYER_PRIVATE})
  compile_folders_together(dormouse_${name} "${sources}" "${LAYER_APART}")
  if(NOT LAYER_OPTIMIZE)
    set(LAYER_OPTIMIZE 2)
  endif()
  target_compile_options(dormouse_${name} PRIVATE $<$<CONFIG:Release>:-O${LAYER_OPTIMIZE}>)
endfunction()

# Makes libdormouse_NAME, which the program opens on demand: see src/core/system/modules.h.
function(dormouse_module name)
  add_library(dormouse_${name} MODULE ${ARGN})
  target_link_libraries(dormouse_${name} PRIVATE dormouse_options)
  target_link_options(dormouse_${name} PRIVATE ${LINK_NO_UNDEFINED})
  set_target_properties(dormouse_${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  set_property(GLOBAL APPEND PROPERTY DORMOUSE_MODULES dormouse_${name})
endfunction()
