# What is installed, and the Debian package of it. See docs/install.md.
set(KLANGFELD_USER klangfeld CACHE STRING "The account that the systemd units run as")

set(top ${PROJECT_SOURCE_DIR})
set(programs cwonder twonder klangfeld)
set(launchers klangfeld-cluster klangfeld-controller klangfeld-node)
# The programs and scripts look for this relative to themselves.
get_filename_component(data ${CMAKE_INSTALL_BINDIR} DIRECTORY)
if(data)
  string(APPEND data /)
endif()
string(APPEND data share/klangfeld)

install(TARGETS ${programs})
foreach(name IN LISTS launchers)
  install(PROGRAMS ${top}/scripts/${name} TYPE BIN)
endforeach()
install(DIRECTORY ${top}/scripts/lib/ DESTINATION ${data})
install(DIRECTORY ${top}/src/cwonder/page DESTINATION ${data}
        FILES_MATCHING REGEX "/[^./]+\\.(html|css|js|svg)$")
install(DIRECTORY ${top}/config DESTINATION ${data} REGEX "/config/(package|systemd)$" EXCLUDE)

install(CODE "set(bindir [[${CMAKE_INSTALL_BINDIR}]])
  set(docdir [[${CMAKE_INSTALL_DOCDIR}]])
  set(user [[${KLANGFELD_USER}]])")
install(SCRIPT units.cmake)

# The manual keeps its layout, and so its links.
install(FILES ${top}/README.md TYPE DOC)
install(DIRECTORY ${top}/docs TYPE DOC REGEX "/docs/man$" EXCLUDE)
foreach(name IN LISTS programs launchers)
  install(FILES ${top}/docs/man/${name}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${top}/scripts/completion.bash RENAME ${name}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

# The library. Its users link nothing else, so the exported target is the whole CMake package.
include(CMakePackageConfigHelpers)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/klangfeld)
install(TARGETS klangfeld_library EXPORT klangfeld INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${top}/include/ TYPE INCLUDE)
install(EXPORT klangfeld NAMESPACE klangfeld:: FILE klangfeldConfig.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(klangfeldConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/klangfeldConfigVersion.cmake DESTINATION ${cmake_folder})
file(RELATIVE_PATH include_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(klangfeld.pc.in klangfeld.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/klangfeld.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT Klangfeld)
set(CPACK_PACKAGE_DESCRIPTION
"Wave field synthesis, DBAP, VBAP and Ambisonics under JACK, for rooms with up
to thousands of loudspeakers. It replaces WONDER's cwonder and twonder, and
comes with tools, launch scripts and a C library.")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS # whatever the umask
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # also runs ldconfig
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# This finds libmysofa1, which holds the default HRTFs as well.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "jackd2, iproute2, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openssh-client, openssh-server, bash-completion")
include(CPack)
