dormouse_layer(nn NUMERIC USES core io PRIVATE PkgConfig::Highway)
