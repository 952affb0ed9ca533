# Finds OpenMM, which has no CMake package of its own: under OPENMM_DIR if that is set, or else where Python has it.
# Defines the target OpenMM::OpenMM, OPENMM_INCLUDE_DIR, OPENMM_LIBRARY_DIR, OpenMM_VERSION and OPENMM_MINOR_VERSION.

set(OPENMM_DIR "" CACHE PATH "The folder that holds OpenMM's include and lib folders")
set(_openmm_root "${OPENMM_DIR}")
if(NOT _openmm_root)
  find_package(Python QUIET COMPONENTS Interpreter)
  if(Python_FOUND)
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -c
        "import os, openmm.version as v; print(os.path.dirname(v.openmm_library_path))"
      OUTPUT_VARIABLE _openmm_root OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endif()
endif()

# Not cached, because pip's build environment is in a new place each time.
find_path(OPENMM_INCLUDE_DIR OpenMM.h HINTS "${_openmm_root}/include" PATHS /usr/local/openmm/include NO_CACHE)
find_library(OPENMM_LIBRARY OpenMM HINTS "${_openmm_root}/lib" PATHS /usr/local/openmm/lib NO_CACHE)

if(OPENMM_INCLUDE_DIR AND OPENMM_LIBRARY)
  get_filename_component(OPENMM_LIBRARY_DIR "${OPENMM_LIBRARY}" DIRECTORY)
  if(NOT TARGET OpenMM::OpenMM)
    add_library(OpenMM::OpenMM SHARED IMPORTED)
    set_target_properties(OpenMM::OpenMM PROPERTIES
      IMPORTED_LOCATION "${OPENMM_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${OPENMM_INCLUDE_DIR}")
  endif()
  # The headers do not state the version, so ask the library. When cross-compiling, pass -DOpenMM_VERSION.
  if(NOT OpenMM_VERSION)
    set(_openmm_probe "${CMAKE_BINARY_DIR}/CMakeFiles/OpenMMVersion")
    file(WRITE "${_openmm_probe}.cpp" "#include <openmm/Platform.h>\n#include <iostream>\n"
      "int main() { std::cout << OpenMM::Platform::getOpenMMVersion(); }\n")
    try_run(_openmm_exit _openmm_built "${_openmm_probe}" "${_openmm_probe}.cpp"
      LINK_LIBRARIES OpenMM::OpenMM COMPILE_OUTPUT_VARIABLE _openmm_log RUN_OUTPUT_VARIABLE _openmm_output)
    if(NOT _openmm_built OR NOT _openmm_exit EQUAL 0)
      message(FATAL_ERROR "A program linked to ${OPENMM_LIBRARY} does not work:\n${_openmm_log}\n${_openmm_output}")
    endif()
    set(OpenMM_VERSION "${_openmm_output}")
  endif()
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" OPENMM_MINOR_VERSION "${OpenMM_VERSION}")
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(OpenMM
  REQUIRED_VARS OPENMM_LIBRARY OPENMM_INCLUDE_DIR VERSION_VAR OpenMM_VERSION
  REASON_FAILURE_MESSAGE "Run 'pip install openmm', or set OPENMM_DIR to where OpenMM is installed.")
