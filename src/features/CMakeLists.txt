dormouse_layer(features NUMERIC USES config storage dsp)
