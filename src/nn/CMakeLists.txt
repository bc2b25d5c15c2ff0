dormouse_layer(nn NUMERIC USES storage PRIVATE PkgConfig::Highway)
