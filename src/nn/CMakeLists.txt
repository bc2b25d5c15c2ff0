dormouse_layer(nn OPTIMIZE 3 APART kernels.cpp USES storage PRIVATE PkgConfig::Highway)
