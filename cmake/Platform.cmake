# All that the build does in different ways on Linux and on macOS. src/core/system/platform.h is the
# same for the code. macOS has not been run.
if(APPLE)
  set(LINK_NO_UNDEFINED "") # This linker allows none by default.
  set(LINK_HIDING_LIBRARIES "") # Hidden visibility does that.
  # conda-forge brings its own libc++, which is newer than the system's. lgamma_r needs _REENTRANT.
  add_compile_definitions(_LIBCPP_DISABLE_AVAILABILITY _REENTRANT)
else()
  set(LINK_NO_UNDEFINED LINKER:--no-undefined)
  set(LINK_HIDING_LIBRARIES LINKER:--exclude-libs,ALL)
endif()

# What is installed finds the libraries that it was built with, as in a conda environment.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
# Otherwise CMake pads the path in build/ with empty entries, which stand for the current folder.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
