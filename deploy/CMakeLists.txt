# What `cmake --install` and the Debian package hold beside the program.

install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC)
install(FILES byway.toml DESTINATION ${CMAKE_INSTALL_DATADIR}/byway)
install(FILES byway.sysusers DESTINATION lib/sysusers.d RENAME byway.conf)

# The unit names full paths, and the prefix is known only when installing.
configure_file(install.cmake.in install.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Byway project")
set(CPACK_PACKAGE_DESCRIPTION
  "Plans detours and bypass tunnels for MPLS fast reroute, and keeps them\ncurrent behind REST, PCEP and BGP-LS.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/debian/*)
include(CPack)
