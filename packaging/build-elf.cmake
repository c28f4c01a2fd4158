# Part of CMakeLists.txt: on ELF systems it runs the scripts that `make` runs.
# Sets `command`, `shared`, `static` and `libraries`, and adds to `environment`.
set(folder "${PROJECT_BINARY_DIR}/lib")
set(shared "${folder}/libintset.so.${PROJECT_VERSION}")
set(static "${folder}/libintset.a")
set(libraries "${static}" "${shared}")
set_target_properties(intset::intset PROPERTIES IMPORTED_SONAME libintset.so.${PROJECT_VERSION_MAJOR})

# The script splits CC as a shell would.
set(cc "\"${CMAKE_C_COMPILER}\" ${CMAKE_C_COMPILER_ARG1}")
if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
  string(APPEND cc " ${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_SYSROOT)
  string(APPEND cc " \"--sysroot=${CMAKE_SYSROOT}\"")
endif()

set(command "${PROJECT_SOURCE_DIR}/scripts/build.sh")
list(APPEND environment
  "INTSET_BUILD=${folder}" "INTSET_VERSION=${PROJECT_VERSION}"
  "CARGO=${INTSET_CARGO}" "CARGO_FLAGS=${INTSET_CARGO_FLAGS}" "TARGET=${INTSET_RUST_TARGET}"
  "CC=${cc}" "CFLAGS=${c_flags}" "LDFLAGS=${linker_flags}")

# Built by itself, the project installs what `make install` does. Inside another, it installs nothing.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(GNUInstallDirs)
  install(CODE "
    get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
    # The script runs in the source folder, which is not where a relative DESTDIR starts.
    set(stage \"\$ENV{DESTDIR}\")
    if(NOT stage STREQUAL \"\")
      get_filename_component(stage \"\${stage}\" ABSOLUTE)
    endif()
    execute_process(
      COMMAND env \"DESTDIR=\${stage}\" [[INTSET_BUILD=${folder}]] INTSET_VERSION=${PROJECT_VERSION} \"PREFIX=\${prefix}\"
        [[LIBDIR=${CMAKE_INSTALL_LIBDIR}]] [[INCLUDEDIR=${CMAKE_INSTALL_INCLUDEDIR}]]
        [[DATADIR=${CMAKE_INSTALL_DATADIR}]] scripts/install.sh install
      WORKING_DIRECTORY [[${PROJECT_SOURCE_DIR}]] RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR \"libintset was not installed\")
    endif()")
endif()
