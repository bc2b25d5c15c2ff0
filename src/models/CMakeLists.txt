dormouse_layer(models USES features nn train)
