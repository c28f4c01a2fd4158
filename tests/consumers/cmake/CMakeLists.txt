cmake_minimum_required(VERSION 3.16)
project(consumer CXX)
find_package(intset 1.0 REQUIRED)

add_compile_options(-Wall -Wextra -Werror -pedantic)
add_executable(shared main.cpp)
target_link_libraries(shared intset::intset)
add_executable(static main.cpp)
target_link_libraries(static intset::intset_static)
