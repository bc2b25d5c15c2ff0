dormouse_test(api dormouse_library)
