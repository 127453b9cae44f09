# What a site installs: the programs, the launch scripts and their systemd units.
set(KLANGFELD_USER klangfeld CACHE STRING "The account that the systemd units run as")

install(TARGETS cwonder twonder klangfeld)
install(PROGRAMS klangfeld-cluster klangfeld-controller klangfeld-node TYPE BIN)
# The scripts look for these relative to themselves.
install(DIRECTORY lib/ DESTINATION ${CMAKE_INSTALL_BINDIR}/../share/klangfeld)
install(DIRECTORY ../src/cwonder/page DESTINATION ${CMAKE_INSTALL_BINDIR}/../share/klangfeld
        FILES_MATCHING REGEX "/[^./]+\\.(html|css|js|svg)$")
install(FILES ../docs/cluster.md TYPE DOC)

# Filled in when installing, since `cmake --install --prefix` may still change the paths.
foreach(unit klangfeld-controller klangfeld-jack klangfeld-node@)
  install(CODE "
    set(KLANGFELD_USER [[${KLANGFELD_USER}]])
    get_filename_component(CMAKE_INSTALL_FULL_BINDIR [[${CMAKE_INSTALL_BINDIR}]]
                           ABSOLUTE BASE_DIR \"\${CMAKE_INSTALL_PREFIX}\")
    get_filename_component(CMAKE_INSTALL_FULL_DOCDIR [[${CMAKE_INSTALL_DOCDIR}]]
                           ABSOLUTE BASE_DIR \"\${CMAKE_INSTALL_PREFIX}\")
    set(unit \"\${CMAKE_INSTALL_PREFIX}/lib/systemd/system/${unit}.service\")
    message(STATUS \"Installing: \$ENV{DESTDIR}\${unit}\")
    configure_file([[${PROJECT_SOURCE_DIR}/config/systemd/${unit}.service.in]]
                   \"\$ENV{DESTDIR}\${unit}\" @ONLY)
    list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${unit}\")")
endforeach()
