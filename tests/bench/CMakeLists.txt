add_executable(bench_engine engine.c)
target_link_libraries(bench_engine PRIVATE kf_core)
set_target_properties(bench_engine PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_executable(bench_binaural binaural.c)
target_link_libraries(bench_binaural PRIVATE kf_binaural)
set_target_properties(bench_binaural PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_executable(bench_kernel kernel.c)
target_link_libraries(bench_kernel PRIVATE kf_core)
set_target_properties(bench_kernel PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
