find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
# Modules from older versions cannot share OpenMM's types.
find_package(SWIG 4.4 REQUIRED)

set(api_include "${PROJECT_SOURCE_DIR}/openmmapi/include")
file(GLOB swig_inputs CONFIGURE_DEPENDS swig/* "${api_include}/openmmcharmm/*.h")
add_custom_command(
  OUTPUT forces_wrap.cpp forces.py
  COMMAND "${SWIG_EXECUTABLE}" -c++ -python -doxygen -keyword -Werror "-I${api_include}" "-I${OPENMM_INCLUDE_DIR}"
    -o forces_wrap.cpp "${CMAKE_CURRENT_SOURCE_DIR}/swig/forces.i"
  DEPENDS ${swig_inputs}
  VERBATIM)

Python_add_library(_forces MODULE WITH_SOABI forces_wrap.cpp)
target_include_directories(_forces PRIVATE swig)
target_compile_options(_forces PRIVATE -w "-ffile-prefix-map=${PROJECT_BINARY_DIR}=.")
target_link_libraries(_forces PRIVATE OpenMMCharmm)

set(CHARMM_LIBRARIES_FROM_PACKAGE "../OpenMM.libs/lib" CACHE STRING
  "The installed lib folder, relative to the installed Python package")
set_target_properties(_forces PROPERTIES INSTALL_RPATH "${CHARMM_ORIGIN}/${CHARMM_LIBRARIES_FROM_PACKAGE}")
configure_file(_build.py.in _build.py @ONLY)

install(TARGETS _forces LIBRARY DESTINATION openmmcharmm)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/forces.py" "${CMAKE_CURRENT_BINARY_DIR}/_build.py" DESTINATION openmmcharmm)
install(FILES _openmmcharmm_command.py DESTINATION .)
