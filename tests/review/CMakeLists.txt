# These drive the built program over HTTP and through Chromium, with Python's standard library.
foreach(suite server_test.Refusals server_test.Files server_test.Signals server_test.Scoring
              page_test.Simulated page_test.RealMouse)
  string(REGEX REPLACE ".*\\." "review." name ${suite})
  add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m unittest --verbose ${suite}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "DORMOUSE_PROGRAM=$<TARGET_FILE:dormouse>;PYTHONPATH=${PROJECT_SOURCE_DIR}/bench"
    SKIP_REGULAR_EXPRESSION "OK \\(skipped=" TIMEOUT 600)
endforeach()
