dormouse_test(models dormouse_models dormouse_data test_samples)
if(TARGET dormouse_torch)
  add_dependencies(test_models dormouse_torch)
endif()
