file(GLOB kernel_files CONFIGURE_DEPENDS kernels/*.cc)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${kernel_files})
foreach(path IN LISTS kernel_files)
  get_filename_component(name "${path}" NAME_WE)
  file(READ "${path}" text)
  string(APPEND kernel_definitions "constexpr const char* ${name} = R\"kernel(${text})kernel\";\n")
endforeach()
configure_file(KernelSources.h.in KernelSources.h @ONLY)

# Each GPU library gets its own copy of these sources, as it has its own copy of OpenMM's common classes.
add_library(charmm_common INTERFACE)
target_sources(charmm_common INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/DeviceBonded.cpp")
target_include_directories(charmm_common INTERFACE . "${CMAKE_CURRENT_BINARY_DIR}")
