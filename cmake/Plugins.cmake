# Adds the library OpenMMCharmm<platform>, which OpenMM loads from its plugins folder.
function(charmm_add_plugin platform)
  set(target OpenMMCharmm${platform})
  add_library(${target} SHARED ${ARGN})
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/platforms")
  target_link_libraries(${target} PRIVATE OpenMMCharmm)
  # Hidden symbols keep one platform's copy of shared code from standing in for another's.
  set_target_properties(${target} PROPERTIES
    CXX_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/plugins"
    INSTALL_RPATH "${CHARMM_ORIGIN};${CHARMM_ORIGIN}/..")
  install(TARGETS ${target} LIBRARY DESTINATION "${CHARMM_INSTALL_ROOT}/lib/plugins")
endfunction()

# Links a plugin to OpenMM's library for its platform.
function(charmm_link_platform platform)
  find_library(library OpenMM${platform} PATHS "${OPENMM_LIBRARY_DIR}/plugins" NO_DEFAULT_PATH NO_CACHE REQUIRED)
  target_link_libraries(OpenMMCharmm${platform} PRIVATE "${library}")
endfunction()
