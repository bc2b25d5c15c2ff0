dormouse_test(io dormouse_io EDFlib::EDFlib PkgConfig::Matio)
