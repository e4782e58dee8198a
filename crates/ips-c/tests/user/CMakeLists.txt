# A user's project, which finds the installed package.
cmake_minimum_required(VERSION 3.19)
project(user LANGUAGES CXX)
find_package(ips4o 0.1 REQUIRED)
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Wpedantic -Werror)

add_executable(with_shared ranges.cpp)
target_link_libraries(with_shared ips4o::ips4o)
add_executable(with_static ranges.cpp)
target_link_libraries(with_static ips4o::static)
