charmm_add_gpu_plugin(HIP HipPlugin.cpp)
