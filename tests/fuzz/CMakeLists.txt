# One program holds all targets. It replays tests/fuzz/inputs/TARGET, or with KLANGFELD_FUZZ it is
# libFuzzer. It borrows cwonder's objects, and makes each file that is opened hold the input.
option(KLANGFELD_FUZZ "Link tests/fuzz with libFuzzer; see tests/fuzz/run" OFF)
add_executable(fuzz targets.c files.c messages.c controller.c ../../src/tool/dbap/dbap_files.c
               ../../src/tool/measure/spots.c "$<FILTER:$<TARGET_OBJECTS:cwonder>,EXCLUDE,/main[.]c>")
target_link_libraries(fuzz PRIVATE kf_osc ${CIVETWEB})
target_link_options(fuzz PRIVATE LINKER:--wrap=fopen)

if(KLANGFELD_FUZZ)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
  return()
endif()

target_sources(fuzz PRIVATE replay.c)
file(GLOB inputs CONFIGURE_DEPENDS inputs/*/*)
add_test(NAME fuzz_inputs COMMAND fuzz ${inputs})
set_tests_properties(fuzz_inputs PROPERTIES LABELS unit TIMEOUT 120)
