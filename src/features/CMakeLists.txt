dormouse_layer(features NUMERIC USES core dsp io)
