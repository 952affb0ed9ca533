charmm_add_gpu_plugin(CUDA CudaPlugin.cpp)
