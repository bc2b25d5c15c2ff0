dormouse_test(eval dormouse_eval)
