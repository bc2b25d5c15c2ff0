dormouse_test(config dormouse_config)
