add_test(NAME released.files COMMAND ${Python_EXECUTABLE} -B -m unittest --verbose released_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(released.files PROPERTIES TIMEOUT 600 ENVIRONMENT
  "DORMOUSE_PROGRAM=$<TARGET_FILE:dormouse>;DORMOUSE_TRAINS_NETWORKS=$<TARGET_EXISTS:dormouse_torch>")
