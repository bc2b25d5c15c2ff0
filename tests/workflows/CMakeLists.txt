add_executable(api_front api_front.cpp)
target_link_libraries(api_front PRIVATE dormouse_library dormouse_options)
target_compile_options(api_front PRIVATE -O0)

add_test(NAME workflows.fronts COMMAND ${Python_EXECUTABLE} -B -m unittest --verbose fronts_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set(python_path ${PROJECT_SOURCE_DIR}/bench:${PROJECT_SOURCE_DIR}/tests/review)
set_tests_properties(workflows.fronts PROPERTIES TIMEOUT 600 ENVIRONMENT
  "DORMOUSE_PROGRAM=$<TARGET_FILE:dormouse>;DORMOUSE_API_FRONT=$<TARGET_FILE:api_front>;PYTHONPATH=${python_path}")
