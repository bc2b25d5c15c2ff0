dormouse_test(core)
