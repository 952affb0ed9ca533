cmake_minimum_required(VERSION 3.21)
project(AngleExample LANGUAGES CXX)

find_package(OpenMMCharmm REQUIRED)

add_executable(angle angle.cpp)
target_link_libraries(angle PRIVATE OpenMMCharmm::OpenMMCharmm)
target_compile_definitions(angle PRIVATE PLUGIN_DIR="${OpenMMCharmm_PLUGIN_DIR}")
