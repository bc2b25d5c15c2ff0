add_test(NAME slurm.sweep
  COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/sweep_test.py $<TARGET_FILE:dormouse>)
set_tests_properties(slurm.sweep PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900)

add_test(NAME slurm.limits
  COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/limits_test.py $<TARGET_FILE:dormouse>)
set_tests_properties(slurm.limits PROPERTIES TIMEOUT 900)
