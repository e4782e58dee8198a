# Builds the libraries with cargo, and installs them with their headers, a pkg-config file and a CMake package.
# A project that takes this folder in with FetchContent gets the same targets as that package gives.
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

set(static_library "${PROJECT_BINARY_DIR}/libips4o.a")
set(joined "${PROJECT_BINARY_DIR}/ips4o.o")

# Cargo's archive exports all of Rust's runtime, which has a `sqrt` of its own and clashes with other Rust libraries. So it is
# joined into one object, in which only our functions stay global. `system_libraries` are those that this runtime needs.
if(APPLE)
  set(shared_name libips4o.${PROJECT_VERSION_MAJOR}.dylib)
  set(name_flag -Wl,-install_name,@rpath/${shared_name})
  set(system_libraries -lm)
  set(join COMMAND "${CMAKE_LINKER}" -r -force_load "${built}.a" -exported_symbol _ips4o_* -o "${joined}")
else()
  set(shared_name libips4o.so.${PROJECT_VERSION_MAJOR})
  set(name_flag -Wl,-soname,${shared_name})
  set(system_libraries -lpthread -ldl -lm)
  set(join
    COMMAND "${CMAKE_LINKER}" -r --force-group-allocation --whole-archive "${built}.a" -o "${joined}"
    COMMAND "${CMAKE_OBJCOPY}" --wildcard --keep-global-symbol=ips4o_* --remove-section=.llvmbc --remove-section=.llvmcmd
            --strip-debug "${joined}")
endif()
list(JOIN system_libraries " " system_flags)
set(shared_library "${PROJECT_BINARY_DIR}/${shared_name}")

add_custom_target(ips4o_libraries ALL
  COMMAND "${CARGO}" rustc --lib --locked --profile ${IPS4O_PROFILE} --target-dir "${IPS4O_TARGET_DIR}"
          -- -C link-arg=${name_flag}
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}${CMAKE_SHARED_LIBRARY_SUFFIX}" "${shared_library}"
  ${join}
  COMMAND "${CMAKE_AR}" rcs "${static_library}" "${joined}"
  BYPRODUCTS "${shared_library}" "${static_library}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

add_library(ips4o::ips4o SHARED IMPORTED GLOBAL)
add_library(ips4o::static STATIC IMPORTED GLOBAL)
set_target_properties(ips4o::ips4o PROPERTIES IMPORTED_LOCATION "${shared_library}")
set_target_properties(ips4o::static PROPERTIES
  IMPORTED_LOCATION "${static_library}" INTERFACE_LINK_LIBRARIES "${system_libraries}")
foreach(target ips4o::ips4o ips4o::static)
  set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(${target} ips4o_libraries)
endforeach()

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/ips4o")
configure_package_config_file(ips4o-config.cmake.in ips4o-config.cmake
  INSTALL_DESTINATION "${package_folder}" PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(ips4o-config-version.cmake COMPATIBILITY AnyNewerVersion)
file(RELATIVE_PATH include_from_pkgconfig "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(ips4o.pc.in ips4o.pc @ONLY)
set(link "${PROJECT_BINARY_DIR}/libips4o${CMAKE_SHARED_LIBRARY_SUFFIX}")
file(CREATE_LINK ${shared_name} "${link}" SYMBOLIC)

install(PROGRAMS "${shared_library}" TYPE LIB)
install(FILES "${static_library}" "${link}" TYPE LIB)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES "${PROJECT_BINARY_DIR}/ips4o.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES "${PROJECT_BINARY_DIR}/ips4o-config.cmake" "${PROJECT_BINARY_DIR}/ips4o-config-version.cmake"
  DESTINATION "${package_folder}")
