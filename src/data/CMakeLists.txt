dormouse_layer(data NUMERIC USES core dsp io)
