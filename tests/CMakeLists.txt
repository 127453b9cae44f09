# The system tests' player and recorder.
add_executable(probe rig/probe.c)
target_link_libraries(probe PRIVATE PkgConfig::JACK)

# What the system tests load into the programs.
foreach(shim frame_wrap no_metadata slow_disk)
  add_library(${shim} MODULE rig/${shim}.c)
  target_link_libraries(${shim} PRIVATE ${CMAKE_DL_LIBS})
  add_dependencies(probe ${shim})
endforeach()
target_include_directories(frame_wrap PRIVATE ${JACK_INCLUDE_DIRS})
# This one goes into others' programs too, which have no sanitizer.
target_compile_options(no_metadata PRIVATE -fno-sanitize=all)
target_link_options(no_metadata PRIVATE -fno-sanitize=all)

pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(CMOCKA_FOUND)
  add_subdirectory(unit)
else()
  message(STATUS "Skipping the unit tests, which need cmocka: scripts/test installs it")
endif()
add_subdirectory(fuzz)
add_subdirectory(bench)
add_subdirectory(reference)
