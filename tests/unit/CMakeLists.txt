add_compile_definitions(SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_library(kf_test_support STATIC support.c analysis.c)
target_link_libraries(kf_test_support PUBLIC kf_osc kf_core PkgConfig::CMOCKA)

# Each test_NAME.c is a program and a test; the target `unit_tests` builds them all.
add_custom_target(unit_tests)
file(GLOB sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  if(name STREQUAL test_api) # sees only what other programs see
    target_link_libraries(${name} PRIVATE klangfeld_library PkgConfig::CMOCKA m)
  else()
    target_link_libraries(${name} PRIVATE kf_test_support)
  endif()
  add_dependencies(unit_tests ${name})
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 120)
endforeach()

target_link_libraries(test_binaural PRIVATE kf_binaural)

# Wrapping at link time also works under the sanitizers, which bring their own allocator.
foreach(function malloc calloc realloc reallocarray posix_memalign aligned_alloc strdup free)
  target_link_options(test_memory PRIVATE LINKER:--wrap=${function})
endforeach()
