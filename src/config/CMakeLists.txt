dormouse_layer(config USES core PRIVATE yaml-cpp)
