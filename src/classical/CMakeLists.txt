dormouse_layer(classical OPTIMIZE 3 APART learners/neighbour_search.cpp USES storage
  PRIVATE Eigen3::Eigen PkgConfig::Highway)
