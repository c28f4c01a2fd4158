# Writes to `found` the header's folder that find_package(intset ARGUMENTS) gives, or "no".
cmake_minimum_required(VERSION 3.19)
project(find NONE)
find_package(intset ${ARGUMENTS} QUIET NO_CMAKE_SYSTEM_PATH NO_SYSTEM_ENVIRONMENT_PATH)

set(answer no)
if(intset_FOUND)
  get_target_property(answer intset::intset INTERFACE_INCLUDE_DIRECTORIES)
endif()
file(WRITE "${CMAKE_BINARY_DIR}/found" "${answer}")
