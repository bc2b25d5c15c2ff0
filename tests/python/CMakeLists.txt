if(NOT TARGET dormouse_python)
  return()
endif()
foreach(subject score hypnogram workflows process serve live)
  add_test(NAME python.${subject}
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${subject}_test.py)
  set_tests_properties(python.${subject} PROPERTIES TIMEOUT 900
    ENVIRONMENT "DORMOUSE=$<TARGET_FILE:dormouse>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()
