dormouse_test(cli test_samples dormouse_data nlohmann_json::nlohmann_json)
add_dependencies(test_cli dormouse)

foreach(suite lab_training.Verdict lab_training.Audit lab_training.SeveralChannels
    manifest.Manifests analyze.RealMice analyze.Cohorts)
  string(REPLACE "." ";" parts ${suite})
  list(POP_FRONT parts file)
  add_test(NAME cli.${suite}
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${file}_test.py ${parts})
  set_tests_properties(cli.${suite} PROPERTIES TIMEOUT 900 ENVIRONMENT
    "DORMOUSE=$<TARGET_FILE:dormouse>;DORMOUSE_TRAINS_NETWORKS=$<TARGET_EXISTS:dormouse_torch>")
endforeach()
