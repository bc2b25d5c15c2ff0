if(TARGET dormouse_torch)
  dormouse_test(train dormouse_train)
  add_dependencies(test_train dormouse_torch)
endif()
