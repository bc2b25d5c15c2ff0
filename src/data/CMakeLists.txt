dormouse_layer(data OPTIMIZE 3 USES dsp io)
