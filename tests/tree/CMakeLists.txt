# These read the source tree, and run no program.
foreach(suite Layers Versions WarningCodes)
  add_test(NAME tree.${suite} COMMAND ${Python_EXECUTABLE} -B -m unittest --verbose tree_test.${suite}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()
