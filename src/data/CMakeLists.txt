dormouse_layer(data NUMERIC USES dsp io)
