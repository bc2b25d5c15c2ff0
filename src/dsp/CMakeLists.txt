dormouse_layer(dsp NUMERIC USES core PRIVATE PkgConfig::FFTW PkgConfig::Highway)
