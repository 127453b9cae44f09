# The target `osc_reference` rewrites the tables of docs/osc.md; the test fails if they are stale.
add_executable(write_reference reference.c)
target_link_libraries(write_reference PRIVATE kf_core)

set(page ${PROJECT_SOURCE_DIR}/docs/osc.md)
add_custom_target(osc_reference COMMAND write_reference ${page})
add_test(NAME osc_reference_is_current COMMAND write_reference --check ${page})
