dormouse_layer(config OPTIMIZE 1 USES core PRIVATE yaml-cpp::yaml-cpp)
