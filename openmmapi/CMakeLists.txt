add_library(OpenMMCharmm SHARED
  src/CharmmAngleForce.cpp
  src/CharmmBondedForce.cpp
  src/CharmmDihedralForce.cpp
  src/CharmmLennardJonesForce.cpp
  src/Compatibility.cpp
  src/DihedralSets.cpp
  src/LennardJonesTables.cpp
  ../serialization/AngleForceXml.cpp
  ../serialization/BondedForceXml.cpp
  ../serialization/DihedralForceXml.cpp
  ../serialization/LennardJonesForceXml.cpp
  ../serialization/NodeReader.cpp
  ../serialization/Registration.cpp)
target_compile_features(OpenMMCharmm PUBLIC cxx_std_17)
target_compile_definitions(OpenMMCharmm PRIVATE CHARMM_OPENMM_MINOR_VERSION="${OPENMM_MINOR_VERSION}")
target_include_directories(OpenMMCharmm PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(OpenMMCharmm PUBLIC OpenMM::OpenMM)
set_target_properties(OpenMMCharmm PROPERTIES INSTALL_RPATH "${CHARMM_ORIGIN}")

install(TARGETS OpenMMCharmm LIBRARY DESTINATION "${CHARMM_INSTALL_ROOT}/lib")
install(DIRECTORY include/ DESTINATION "${CHARMM_INSTALL_ROOT}/include")
