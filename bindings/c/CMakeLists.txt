# Builds dxtc with Cargo, as the targets dxtc::static and dxtc::shared. Another project takes them
# with add_subdirectory. On its own, this also builds the examples and the test.
cmake_minimum_required(VERSION 3.21)
project(dxtc LANGUAGES C)

option(DXTC_GPU "Build the GPU backend" ON)
set(DXTC_CARGO_PROFILE release CACHE STRING "Cargo's profile: release or dev")
set(DXTC_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
set(DXTC_CARGO_ARGUMENTS "" CACHE STRING "More arguments for cargo build, as a list")

find_program(DXTC_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
find_package(Threads REQUIRED)

string(REGEX REPLACE "^dev$" debug folder "${DXTC_CARGO_PROFILE}")
set(folder "${DXTC_CARGO_TARGET_DIR}/${folder}")
set(static "${folder}/${CMAKE_STATIC_LIBRARY_PREFIX}dxtc_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
if(WIN32)
  set(shared "${folder}/dxtc_c.dll")
  if(MSVC)
    set(import "${folder}/dxtc_c.dll.lib")
  else()
    set(import "${folder}/libdxtc_c.dll.a")
  endif()
else()
  set(shared "${folder}/libdxtc_c${CMAKE_SHARED_LIBRARY_SUFFIX}")
endif()

add_custom_target(dxtc_cargo
  COMMAND "${DXTC_CARGO}" build --locked --package dxtc-c --profile "${DXTC_CARGO_PROFILE}"
    --target-dir "${DXTC_CARGO_TARGET_DIR}" $<$<NOT:$<BOOL:${DXTC_GPU}>>:--no-default-features>
    ${DXTC_CARGO_ARGUMENTS}
  BYPRODUCTS "${static}" "${shared}" ${import}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMAND_EXPAND_LISTS USES_TERMINAL VERBATIM)

add_library(dxtc::static STATIC IMPORTED GLOBAL)
add_library(dxtc::shared SHARED IMPORTED GLOBAL)
set_target_properties(dxtc::static PROPERTIES IMPORTED_LOCATION "${static}")
set_target_properties(dxtc::shared PROPERTIES
  IMPORTED_LOCATION "${shared}" IMPORTED_IMPLIB "${import}" IMPORTED_NO_SONAME ON)
foreach(library dxtc::static dxtc::shared)
  add_dependencies(${library} dxtc_cargo)
  target_include_directories(${library} INTERFACE "${PROJECT_SOURCE_DIR}/include")
endforeach()

# What Rust's standard library and wgpu need from the system.
if(WIN32)
  target_link_libraries(dxtc::static INTERFACE ntdll userenv ws2_32 dbghelp opengl32)
elseif(APPLE)
  target_link_libraries(dxtc::static INTERFACE
    "-framework Metal" "-framework QuartzCore" "-framework CoreGraphics" "-framework Foundation")
else()
  target_link_libraries(dxtc::static INTERFACE Threads::Threads ${CMAKE_DL_LIBS} m)
endif()

if(PROJECT_IS_TOP_LEVEL)
  enable_language(CXX)
  set(CMAKE_C_STANDARD 99)
  set(CMAKE_CXX_STANDARD 17)
  if(NOT MSVC)
    add_compile_options(-Wall -Wextra -Wpedantic -Werror)
  endif()

  add_executable(round_trip examples/round_trip.c)
  add_executable(convert examples/convert.cpp)
  add_executable(interface tests/interface.c)
  target_link_libraries(round_trip dxtc::static)
  target_link_libraries(convert dxtc::shared Threads::Threads)
  target_link_libraries(interface dxtc::shared)
endif()
