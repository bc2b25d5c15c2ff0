dormouse_test(nn dormouse_nn PkgConfig::Highway)
