dormouse_test(data dormouse_data)
