# The system tests' player and recorder.
add_executable(probe rig/probe.c)
target_link_libraries(probe PRIVATE PkgConfig::JACK)

add_subdirectory(unit)
add_subdirectory(bench)
add_subdirectory(reference)
