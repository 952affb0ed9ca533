add_executable(TestForces TestForces.cpp)
target_link_libraries(TestForces PRIVATE OpenMMCharmm)
foreach(platform Reference CPU)
  add_test(NAME forces-${platform}
    COMMAND TestForces ${platform} "${OPENMM_LIBRARY_DIR}/plugins/${CMAKE_SHARED_LIBRARY_PREFIX}OpenMMCPU${CMAKE_SHARED_LIBRARY_SUFFIX}"
      $<TARGET_FILE:OpenMMCharmmCPU> $<TARGET_FILE:OpenMMCharmmReference>)
endforeach()
