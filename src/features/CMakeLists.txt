dormouse_layer(features OPTIMIZE 3 USES data)
