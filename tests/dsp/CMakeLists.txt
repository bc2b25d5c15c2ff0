dormouse_test(dsp dormouse_dsp PkgConfig::Highway)
