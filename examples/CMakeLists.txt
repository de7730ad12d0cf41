# The C example, against an installed relicgl:
#   cmake -S examples -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(logic_ops C)

find_package(relicgl 0.1 REQUIRED)
add_executable(logic_ops logic_ops.c)
target_link_libraries(logic_ops PRIVATE relicgl::relicgl m)
