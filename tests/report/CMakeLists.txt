dormouse_test(report dormouse_report ZLIB::ZLIB)
