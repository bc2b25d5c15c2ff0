# A test for each page of the guide that has commands.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/guide/*.md)
list(FILTER pages EXCLUDE REGEX "/glossary\\.md$")
if(NOT TARGET dormouse_python)
  list(FILTER pages EXCLUDE REGEX "/python\\.md$")
endif()
foreach(page ${pages})
  cmake_path(GET page STEM name)
  add_test(NAME docs.${name}
    COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/guide_test.py $<TARGET_FILE:dormouse> ${page})
  set_tests_properties(docs.${name} PROPERTIES TIMEOUT 600
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTHONDONTWRITEBYTECODE=1")
endforeach()
