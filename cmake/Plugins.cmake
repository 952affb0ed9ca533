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

# Links a plugin to OpenMM's library for its platform, so that the loader takes OpenMM's classes from that one.
function(charmm_link_platform platform)
  find_library(library OpenMM${platform} PATHS "${OPENMM_LIBRARY_DIR}/plugins" NO_DEFAULT_PATH NO_CACHE)
  if(NOT library)
    # It can be installed later, as OpenMM's CUDA wheel is. An empty library of its name records the dependency.
    set(library OpenMM${platform})
    file(CONFIGURE OUTPUT empty.cpp CONTENT "")
    add_library(${library} SHARED "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp")
  endif()
  target_link_options(OpenMMCharmm${platform} PRIVATE
    "$<IF:$<PLATFORM_ID:Darwin>,LINKER:-undefined$<COMMA>dynamic_lookup,LINKER:--no-as-needed>")
  target_link_libraries(OpenMMCharmm${platform} PRIVATE "${library}")
endfunction()

# Adds a GPU plugin. It calls nothing but OpenMM, so it needs no SDK, and one build serves every version of CUDA.
function(charmm_add_gpu_plugin platform)
  string(TOUPPER "CHARMM_BUILD_${platform}" choice)
  set(${choice} AUTO CACHE STRING "Build the ${platform} kernels: AUTO, ON or OFF")
  string(TOLOWER ${platform} folder)
  if(NOT ${choice})
    return()
  elseif(NOT EXISTS "${OPENMM_INCLUDE_DIR}/openmm/${folder}")
    if(NOT ${choice} STREQUAL "AUTO")
      message(FATAL_ERROR "${choice} is set, but this OpenMM has no headers for its ${platform} platform")
    endif()
    message(STATUS "Not building the ${platform} kernels: this OpenMM has no headers for them")
    return()
  endif()
  charmm_add_plugin(${platform} ${ARGN})
  target_link_libraries(OpenMMCharmm${platform} PRIVATE charmm_common)
  charmm_link_platform(${platform})
endfunction()
