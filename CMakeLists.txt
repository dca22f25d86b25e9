# Builds Cerne with Cargo, on Linux, macOS or Windows. A host gets what find_package(Cerne) would give it:
# the targets Cerne::cerne and Cerne::cerne_static, and the variable Cerne_FORTRAN_MODULE.
#
# Corrosion and cargo-c could do this, but each is one more tool that every host would have to fetch and build.
cmake_minimum_required(VERSION 3.21)
file(STRINGS Cargo.toml VERSION REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" VERSION "${VERSION}")
project(Cerne VERSION ${VERSION} LANGUAGES C)
include(GNUInstallDirs)
include(packaging/platform.cmake)

find_program(CERNE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin"
  NO_CMAKE_FIND_ROOT_PATH REQUIRED)
set(target_dir "${PROJECT_BINARY_DIR}/cargo")
set(built "${target_dir}/${CERNE_RUST_TARGET}/release")
set(out "${PROJECT_BINARY_DIR}/out")
set(cargo "${CERNE_CARGO}" build --release --locked --features free-lists --target-dir "${target_dir}")
if(CERNE_RUST_TARGET)
  list(APPEND cargo --target ${CERNE_RUST_TARGET})
  if(NOT MSVC)
    list(APPEND cargo --config "target.${CERNE_RUST_TARGET}.linker='${CMAKE_C_COMPILER}'")
  endif()
endif()

set(copied ${STATIC} ${IMPORT_LIBRARY})
if(PROJECT_IS_TOP_LEVEL)
  list(APPEND copied cerne${CMAKE_EXECUTABLE_SUFFIX})
else()
  list(APPEND cargo --lib --no-default-features)
endif()
list(TRANSFORM copied PREPEND "${built}/" OUTPUT_VARIABLE originals)
list(TRANSFORM copied PREPEND "${out}/")
if(NOT WIN32 AND NOT APPLE)
  set(hide_libm COMMAND ${CMAKE_COMMAND} -E env "OBJCOPY=${CMAKE_OBJCOPY}" sh packaging/hide-libm.sh "${out}/${STATIC}")
endif()
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.rs)
file(MAKE_DIRECTORY "${out}")
add_custom_command(OUTPUT ${copied} "${out}/${LOADED}"
  COMMAND ${cargo}
  COMMAND ${CMAKE_COMMAND} -E copy ${originals} "${out}"
  COMMAND ${CMAKE_COMMAND} -E copy "${built}/${LINKED}" "${out}/${LOADED}"
  ${hide_libm}
  DEPENDS ${sources} build.rs Cargo.toml Cargo.lock
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" COMMENT "Building Cerne with Cargo" USES_TERMINAL VERBATIM)
add_custom_target(cerne_cargo ALL DEPENDS ${copied} "${out}/${LOADED}")

add_library(Cerne::cerne SHARED IMPORTED GLOBAL)
set_target_properties(Cerne::cerne PROPERTIES
  IMPORTED_LOCATION "${out}/${LOADED}" IMPORTED_IMPLIB "${out}/${IMPLIB}" IMPORTED_SONAME "${SONAME}")
add_library(Cerne::cerne_static STATIC IMPORTED GLOBAL)
string(REPLACE " " ";" system_libs "${SYSTEM_LIBS}")
set_target_properties(Cerne::cerne_static PROPERTIES
  IMPORTED_LOCATION "${out}/${STATIC}" INTERFACE_LINK_LIBRARIES "${system_libs}")
foreach(library Cerne::cerne Cerne::cerne_static)
  target_include_directories(${library} INTERFACE "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(${library} cerne_cargo)
endforeach()
set(Cerne_FORTRAN_MODULE "${PROJECT_SOURCE_DIR}/include/cerne.f90" CACHE INTERNAL "The source of the Fortran module")

if(PROJECT_IS_TOP_LEVEL)
  include(packaging/install.cmake)
endif()
