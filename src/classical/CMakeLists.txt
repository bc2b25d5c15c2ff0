dormouse_layer(classical NUMERIC USES core io PRIVATE Eigen3::Eigen LIBLINEAR::LIBLINEAR PkgConfig::Highway)
