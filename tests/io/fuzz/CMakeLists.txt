# A libFuzzer program for each group in samples/parsers.cpp. scripts/fuzz runs them.
foreach(group edf labels tables arrays settings ephys intan spike2 networks)
  add_executable(fuzz_${group} entry.cpp)
  target_compile_definitions(fuzz_${group} PRIVATE DORMOUSE_PARSER_GROUP="${group}")
  target_link_libraries(fuzz_${group} PRIVATE test_samples)
  target_link_options(fuzz_${group} PRIVATE -fsanitize=fuzzer)
  set_target_properties(fuzz_${group} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
