dormouse_layer(models USES io classical features nn train)

# Builds configs/*.yaml into the program.
file(GLOB preset_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${preset_files})
set(PRESETS "")
foreach(preset_file ${preset_files})
  cmake_path(GET preset_file STEM name)
  file(READ ${preset_file} text)
  string(APPEND PRESETS "      {\"${name}\", R\"yaml(${text})yaml\"},\n")
endforeach()
configure_file(preset_texts.cpp.in preset_texts.cpp @ONLY)
target_sources(dormouse_models PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/preset_texts.cpp)
