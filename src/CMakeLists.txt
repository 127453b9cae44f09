pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo)
pkg_check_modules(JACK REQUIRED IMPORTED_TARGET GLOBAL jack)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(KISSFFT REQUIRED IMPORTED_TARGET kissfft-float)
pkg_check_modules(LO REQUIRED IMPORTED_TARGET liblo)
pkg_check_modules(MYSOFA REQUIRED IMPORTED_TARGET libmysofa)
pkg_check_modules(QHULL REQUIRED IMPORTED_TARGET qhull_r)
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(SOXR REQUIRED IMPORTED_TARGET soxr)
pkg_check_modules(XML REQUIRED IMPORTED_TARGET libxml-2.0)

# Keeps these folders' names out of what is installed. Start a debugger at the top of the checkout.
add_compile_options(-fdebug-prefix-map=${PROJECT_SOURCE_DIR}=. -fdebug-prefix-map=${PROJECT_BINARY_DIR}=.)

# Sets `sources` to the C files of some folders.
macro(sources_of)
  set(patterns ${ARGN})
  list(TRANSFORM patterns APPEND /*.c)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
endmacro()

# All that needs neither JACK nor sockets. The programs link it statically, private parts included.
sources_of(base dsp room scene pan engine)
add_library(kf_core STATIC ${sources})
target_include_directories(kf_core PUBLIC . ../include)
target_compile_definitions(kf_core PUBLIC KF_VERSION="${PROJECT_VERSION}")
target_link_libraries(kf_core PUBLIC PkgConfig::XML PkgConfig::JANSSON PkgConfig::QHULL Threads::Threads m)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(dsp/kernel_avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(dsp/kernel_avx512.c PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma")
endif()

# The same code for other programs; it exports only what include/klangfeld declares.
add_library(klangfeld_library SHARED engine/api.c)
target_link_libraries(klangfeld_library PRIVATE kf_core)
target_link_options(klangfeld_library PRIVATE LINKER:--undefined=kf_room_load)
target_include_directories(klangfeld_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(klangfeld_library PROPERTIES
  OUTPUT_NAME klangfeld EXPORT_NAME klangfeld VERSION ${PROJECT_VERSION} SOVERSION 0
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

sources_of(osc)
add_library(kf_osc STATIC ${sources})
target_link_libraries(kf_osc PUBLIC kf_core PkgConfig::LO)

sources_of(jack)
add_library(kf_jack STATIC ${sources})
target_link_libraries(kf_jack PUBLIC kf_core PkgConfig::JACK)

# The part of the tool that tests and benchmarks link too.
sources_of(tool/binaural)
add_library(kf_binaural STATIC ${sources})
target_link_libraries(kf_binaural PUBLIC kf_core PkgConfig::KISSFFT PkgConfig::MYSOFA)

function(add_program name folders)
  sources_of(${folders})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE kf_osc ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endfunction()

find_library(CIVETWEB civetweb REQUIRED) # it has no pkg-config file
add_program(cwonder cwonder ${CIVETWEB})
add_program(twonder twonder kf_jack)
set(tool_folders tool tool/common tool/dbap tool/field tool/live tool/measure tool/offline tool/room)
add_program(klangfeld "${tool_folders}" kf_binaural kf_jack PkgConfig::CAIRO PkgConfig::JANSSON
            PkgConfig::KISSFFT PkgConfig::SNDFILE PkgConfig::SOXR)

# The programs look for files relative to themselves, so the build folder mimics an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/klangfeld ${PROJECT_BINARY_DIR}/etc)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/cwonder/page ${PROJECT_BINARY_DIR}/share/klangfeld/page SYMBOLIC)
string(REGEX REPLACE "^/(usr/?)?$" "" root "${CMAKE_INSTALL_PREFIX}")
file(CREATE_LINK ${root}/etc/wonder ${PROJECT_BINARY_DIR}/etc/wonder SYMBOLIC)
