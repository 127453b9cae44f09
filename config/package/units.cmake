# Writes the systemd units while installing, since --prefix and cpack choose the paths only then.
# Expects `bindir`, `docdir` and `user`.
get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
get_filename_component(bindir "${bindir}" ABSOLUTE BASE_DIR "${prefix}")
get_filename_component(docdir "${docdir}" ABSOLUTE BASE_DIR "${prefix}")
set(room "${prefix}/etc/wonder")
if(prefix MATCHES "^/(usr)?$") # as in src/base/installed.c
  set(room /etc/wonder)
endif()

file(INSTALL DESTINATION "${prefix}/lib/systemd/system" TYPE DIRECTORY FILES "")
foreach(name klangfeld-controller klangfeld-jack klangfeld-node@)
  set(unit "${prefix}/lib/systemd/system/${name}.service")
  message(STATUS "Installing: $ENV{DESTDIR}${unit}")
  configure_file("${CMAKE_CURRENT_LIST_DIR}/../systemd/${name}.service.in" "$ENV{DESTDIR}${unit}" @ONLY)
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${unit}")
endforeach()
