charmm_add_gpu_plugin(OpenCL OpenCLPlugin.cpp)
