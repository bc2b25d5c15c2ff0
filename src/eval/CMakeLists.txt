dormouse_layer(eval USES core)
