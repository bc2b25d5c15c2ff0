dormouse_layer(train USES features eval nn PRIVATE ${CMAKE_DL_LIBS} Threads::Threads)
