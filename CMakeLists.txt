# For FetchContent and add_subdirectory: defines intset::intset (shared) and intset::intset_static,
# as the installed package does. docs/install.md lists the settings.
cmake_minimum_required(VERSION 3.16...4.0)
if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_CURRENT_BINARY_DIR)
  message(FATAL_ERROR "CMake would overwrite libintset's Makefile. Give it a build folder, with -B.")
endif()

file(READ Cargo.toml manifest)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
string(REGEX MATCH "\nversion = \"([0-9.]+)" _ "${manifest}")
project(intset VERSION ${CMAKE_MATCH_1} LANGUAGES C)
if(TARGET intset::intset)
  return()
endif()

find_program(INTSET_CARGO cargo NO_CMAKE_FIND_ROOT_PATH DOC "The cargo that builds libintset")
set(INTSET_CARGO_FLAGS "" CACHE STRING "More flags for cargo, such as --offline")
set(INTSET_RUST_TARGET "$ENV{CARGO_BUILD_TARGET}" CACHE STRING "The Rust target, for a cross build")

string(REGEX MATCH "\nrust-version = \"([0-9.]+)" _ "${manifest}")
set(oldest ${CMAKE_MATCH_1})
execute_process(COMMAND "${INTSET_CARGO}" --version OUTPUT_VARIABLE found)
string(REGEX MATCH "[0-9]+\\.[0-9.]+" found "${found}")
if(NOT found)
  message(FATAL_ERROR "libintset needs cargo, and no cargo that runs was found. "
    "Install Rust ${oldest} or later and put cargo on PATH, or pass -DINTSET_CARGO=/path/to/cargo.")
elseif(found VERSION_LESS oldest)
  message(FATAL_ERROR "libintset needs Rust ${oldest} or later, but ${INTSET_CARGO} is ${found}. "
    "Update it, or pass -DINTSET_CARGO=/path/to/cargo.")
elseif(CMAKE_CROSSCOMPILING AND NOT INTSET_RUST_TARGET)
  message(FATAL_ERROR "To cross-compile libintset, name the Rust target, "
    "as in -DINTSET_RUST_TARGET=aarch64-unknown-linux-gnu.")
endif()

set(environment "CARGO_TARGET_DIR=${PROJECT_BINARY_DIR}/cargo")
# Cargo looks for rustc on PATH, which may lead to another toolchain or to none.
get_filename_component(tools "${INTSET_CARGO}" DIRECTORY)
if(EXISTS "${tools}/rustc" AND NOT DEFINED ENV{RUSTC})
  list(APPEND environment "RUSTC=${tools}/rustc")
endif()

add_library(intset::intset SHARED IMPORTED GLOBAL)
add_library(intset::intset_static STATIC IMPORTED GLOBAL)

# One build serves every configuration. So none is mapped to another, and it can take the linker
# flags of a configuration only if there is just one.
set(c_flags "${CMAKE_C_FLAGS}")
set(linker_flags "${CMAKE_SHARED_LINKER_FLAGS}")
foreach(configuration IN LISTS CMAKE_CONFIGURATION_TYPES CMAKE_BUILD_TYPE)
  string(TOUPPER "${configuration}" configuration)
  set_property(TARGET intset::intset intset::intset_static PROPERTY MAP_IMPORTED_CONFIG_${configuration})
endforeach()
get_property(has_configurations GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
if(has_configurations)
  foreach(configuration IN LISTS CMAKE_CONFIGURATION_TYPES)
    string(TOUPPER "CMAKE_SHARED_LINKER_FLAGS_${configuration}" variable)
    if(${variable} AND NOT MSVC)
      message(WARNING "libintset is linked once for all configurations, so it cannot take ${variable}. "
        "Put the flags that it needs in CMAKE_SHARED_LINKER_FLAGS.")
    endif()
  endforeach()
elseif(CMAKE_BUILD_TYPE)
  string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
  string(APPEND c_flags " ${CMAKE_C_FLAGS_${configuration}}")
  string(APPEND linker_flags " ${CMAKE_SHARED_LINKER_FLAGS_${configuration}}")
endif()

include(packaging/linker-flags.cmake)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  include(packaging/build-elf.cmake)
else()
  include(packaging/build-other.cmake)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.rs c-library/src/*.rs scripts/*.sh)
# Both libraries come from one command, which one target owns, so a parallel build runs it once.
add_custom_command(OUTPUT ${libraries}
  COMMAND "${CMAKE_COMMAND}" -E env ${environment} ${command}
  # A library that came out the same has its old date, and would look stale for ever.
  COMMAND "${CMAKE_COMMAND}" -E touch_nocreate ${libraries}
  DEPENDS ${sources} build.rs Cargo.lock Cargo.toml c-library/Cargo.toml
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libintset with cargo"
  VERBATIM)
add_custom_target(intset_libraries ALL DEPENDS ${libraries})

set_target_properties(intset::intset PROPERTIES IMPORTED_LOCATION "${shared}")
set_target_properties(intset::intset_static PROPERTIES IMPORTED_LOCATION "${static}")
foreach(library intset::intset intset::intset_static)
  target_include_directories(${library} INTERFACE "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(${library} intset_libraries)
endforeach()
