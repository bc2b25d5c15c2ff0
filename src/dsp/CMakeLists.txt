dormouse_layer(dsp OPTIMIZE 3 APART kernels.cpp USES core PRIVATE PkgConfig::FFTW PkgConfig::Highway)
