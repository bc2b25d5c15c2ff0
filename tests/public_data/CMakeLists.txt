foreach(dataset accusleep mssv real-mssv somnotate)
  add_test(NAME public_data.${dataset}
    COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/layouts_test.py $<TARGET_FILE:dormouse> ${dataset})
  set_tests_properties(public_data.${dataset} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900)
endforeach()
