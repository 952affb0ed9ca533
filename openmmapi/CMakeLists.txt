add_library(OpenMMCharmm SHARED
  src/CharmmAngleForce.cpp
  src/CharmmBondedForce.cpp
  src/CharmmCoulombForce.cpp
  src/CharmmDihedralForce.cpp
  src/CharmmForce.cpp
  src/CharmmLennardJonesForce.cpp
  src/CharmmNonbondedForce.cpp
  src/Compatibility.cpp
  src/DihedralSets.cpp
  src/DirectEwald.cpp
  src/LennardJonesTables.cpp
  src/PairShares.cpp
  src/SplineMesh.cpp
  ../serialization/AngleForceXml.cpp
  ../serialization/BondedForceXml.cpp
  ../serialization/CoulombForceXml.cpp
  ../serialization/DihedralForceXml.cpp
  ../serialization/LennardJonesForceXml.cpp
  ../serialization/NodeReader.cpp
  ../serialization/NonbondedForceXml.cpp
  ../serialization/Registration.cpp)
target_compile_features(OpenMMCharmm PUBLIC cxx_std_17)
target_compile_definitions(OpenMMCharmm PRIVATE CHARMM_OPENMM_MINOR_VERSION="${OPENMM_MINOR_VERSION}")
target_include_directories(OpenMMCharmm PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(OpenMMCharmm PUBLIC OpenMM::OpenMM)
set_target_properties(OpenMMCharmm PROPERTIES INSTALL_RPATH "${CHARMM_ORIGIN}")

install(TARGETS OpenMMCharmm EXPORT OpenMMCharmm
  LIBRARY DESTINATION "${CHARMM_INSTALL_ROOT}/lib" INCLUDES DESTINATION "${CHARMM_INSTALL_ROOT}/include")
install(DIRECTORY include/ DESTINATION "${CHARMM_INSTALL_ROOT}/include")

include(CMakePackageConfigHelpers)
set(package_folder "${CHARMM_INSTALL_ROOT}/lib/cmake/OpenMMCharmm")
cmake_path(NORMAL_PATH package_folder)
configure_file(../cmake/OpenMMCharmmConfig.cmake.in OpenMMCharmmConfig.cmake @ONLY)
write_basic_package_version_file(OpenMMCharmmConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT OpenMMCharmm NAMESPACE OpenMMCharmm:: FILE OpenMMCharmmTargets.cmake DESTINATION "${package_folder}")
install(FILES ../cmake/FindOpenMM.cmake "${CMAKE_CURRENT_BINARY_DIR}/OpenMMCharmmConfig.cmake"
  "${CMAKE_CURRENT_BINARY_DIR}/OpenMMCharmmConfigVersion.cmake" DESTINATION "${package_folder}")
