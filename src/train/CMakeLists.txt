dormouse_layer(train USES features nn)

option(DORMOUSE_TORCH "Build the module that trains networks, which needs libtorch" ON)
if(DORMOUSE_TORCH)
  add_subdirectory(torch)
endif()
