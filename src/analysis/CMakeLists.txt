dormouse_layer(analysis USES features PRIVATE Boost::headers)
