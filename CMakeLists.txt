cmake_minimum_required(VERSION 3.18)
project(klangfeld VERSION 0.1.0 LANGUAGES C DESCRIPTION "Real-time spatial audio")

option(KLANGFELD_WERROR "Treat warnings as errors" OFF)
set(KLANGFELD_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -Wformat=2 -Wvla $<$<BOOL:${KLANGFELD_WERROR}>:-Werror>)
# These let sqrt and comparisons vectorise and multiplies fuse. Unlike -ffast-math they keep NaN
# and infinity, which the guards on every input test for.
add_compile_options(-fno-math-errno -fno-trapping-math -ffp-contract=fast -fopenmp-simd)
add_link_options(LINKER:--as-needed)
if(KLANGFELD_SANITIZE)
  add_compile_options(-fsanitize=${KLANGFELD_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${KLANGFELD_SANITIZE})
endif()

add_subdirectory(src)
add_subdirectory(config/package)

include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
