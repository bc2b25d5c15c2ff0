dormouse_layer(eval USES core PRIVATE Boost::headers)
