dormouse_layer(classical NUMERIC USES storage
  PRIVATE Eigen3::Eigen LIBLINEAR::LIBLINEAR PkgConfig::Highway)
