cmake_minimum_required(VERSION 3.16)
project(outside LANGUAGES CXX)

find_package(dormouse REQUIRED)
add_executable(score score.cpp)
target_link_libraries(score PRIVATE dormouse::dormouse)
