dormouse_test(studies dormouse_studies nlohmann_json::nlohmann_json)
if(TARGET dormouse_torch)
  add_dependencies(test_studies dormouse_torch)
  target_compile_definitions(test_studies PRIVATE DORMOUSE_HAS_TORCH)
endif()

foreach(subject folds scorers statistics)
  add_test(NAME studies.${subject}
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${subject}_test.py)
  set_tests_properties(studies.${subject}
    PROPERTIES ENVIRONMENT DORMOUSE=$<TARGET_FILE:dormouse> TIMEOUT 900)
endforeach()
