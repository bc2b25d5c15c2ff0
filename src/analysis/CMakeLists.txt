dormouse_layer(analysis USES features)
target_include_directories(dormouse_analysis SYSTEM PRIVATE ${BOOST_MATH_INCLUDE_DIR})
