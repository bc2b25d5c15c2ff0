# Opened on demand, because loading libtorch takes a second and 165 MB that scoring does not need.
find_package(Torch REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

dormouse_module(torch kernels.cpp layers.cpp learner.cpp sequence_layers.cpp)
target_link_libraries(dormouse_torch PRIVATE OpenMP::OpenMP_CXX ${TORCH_LIBRARIES})

# The files with libtorch's headers only pass tensors on, so they need no optimizing.
target_compile_options(dormouse_torch PRIVATE -O0)
compile_folders_together(dormouse_torch "layers.cpp;learner.cpp;sequence_layers.cpp" "")
# Lets loops that choose between floats be vectorized.
set_source_files_properties(kernels.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fno-trapping-math")
