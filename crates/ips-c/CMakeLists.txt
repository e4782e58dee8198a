# Builds the libraries with cargo, and installs them with their headers, a pkg-config file and a CMake package.
cmake_minimum_required(VERSION 3.19)
project(ips4o VERSION 0.1.0 LANGUAGES C)
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

if(NOT UNIX)
  message(FATAL_ERROR "This installer knows only Unix. Elsewhere, run `cargo build --release` and copy the files.")
endif()
find_program(CARGO cargo REQUIRED)
set(IPS4O_PROFILE release CACHE STRING "The cargo profile, release or dev")
set(IPS4O_TARGET_DIR "${PROJECT_BINARY_DIR}/target" CACHE PATH "Where cargo builds")
string(REPLACE dev debug profile_folder "${IPS4O_PROFILE}")
set(built "${IPS4O_TARGET_DIR}/${profile_folder}/libips_c")

# These are the libraries that Rust's own needs in a static link.
if(APPLE)
  set(shared_name libips4o.${PROJECT_VERSION_MAJOR}.dylib)
  set(name_flag -Wl,-install_name,@rpath/${shared_name})
  set(system_libraries -lm)
else()
  set(shared_name libips4o.so.${PROJECT_VERSION_MAJOR})
  set(name_flag -Wl,-soname,${shared_name})
  set(system_libraries -lpthread -ldl -lm)
endif()
list(JOIN system_libraries " " system_flags)

add_custom_target(libraries ALL
  COMMAND "${CARGO}" rustc --lib --locked --profile ${IPS4O_PROFILE} --target-dir "${IPS4O_TARGET_DIR}"
          -- -C link-arg=${name_flag}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/ips4o")
configure_package_config_file(ips4o-config.cmake.in ips4o-config.cmake
  INSTALL_DESTINATION "${package_folder}" PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(ips4o-config-version.cmake COMPATIBILITY AnyNewerVersion)
file(RELATIVE_PATH include_from_pkgconfig "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(ips4o.pc.in ips4o.pc @ONLY)
set(link "${PROJECT_BINARY_DIR}/libips4o${CMAKE_SHARED_LIBRARY_SUFFIX}")
file(CREATE_LINK ${shared_name} "${link}" SYMBOLIC)

install(PROGRAMS "${built}${CMAKE_SHARED_LIBRARY_SUFFIX}" TYPE LIB RENAME ${shared_name})
install(FILES "${built}.a" TYPE LIB RENAME libips4o.a)
install(FILES "${link}" TYPE LIB)
install(FILES include/ips4o.h include/ips4o.hpp TYPE INCLUDE)
install(FILES "${PROJECT_BINARY_DIR}/ips4o.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES "${PROJECT_BINARY_DIR}/ips4o-config.cmake" "${PROJECT_BINARY_DIR}/ips4o-config-version.cmake"
  DESTINATION "${package_folder}")
