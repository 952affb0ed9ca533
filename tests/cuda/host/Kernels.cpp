// Modules and launches. A module is compiled for the host when one of its kernels is first launched, as most never are.

#include "Driver.h"
#include "Fibres.h"
#include <cstdio>
#include <dlfcn.h>
#include <fstream>
#include <iostream>
#include <list>
#include <sstream>
#include <string>

struct Index {
    unsigned x, y, z;
};

extern "C" {
Index threadIdx, blockIdx, blockDim, gridDim;
alignas(64) char dynamicSharedMemory[1 << 16];
}

namespace {

Fibres fibres(threadIdx.x);

struct Module;

struct Function {
    Module& module;
    std::string name;
    Fibres::Kernel kernel = nullptr;
};

struct Module {
    std::string source;
    void* library = nullptr;
    std::list<Function> functions;
};

/** The command in HOST_CUDA_COMPILER reads the source, and writes the path of a library to the file that it is given.
 */
void* compile(const std::string& source) {
    std::FILE* answer = std::tmpfile();
    const std::string command = std::getenv("HOST_CUDA_COMPILER") + (" /dev/fd/" + std::to_string(fileno(answer)));
    std::FILE* compiler = popen(command.c_str(), "w");
    std::fputs(source.c_str(), compiler);
    std::array<char, 4096> path{};
    const bool hasCompiled = pclose(compiler) == 0 && std::fgets(path.data(), path.size(), answer) != nullptr;
    std::fclose(answer);
    void* library = hasCompiled ? dlopen(path.data(), RTLD_NOW) : nullptr;
    if (hasCompiled && library == nullptr)
        std::cerr << dlerror() << '\n';
    return library;
}

Fibres::Kernel kernelOf(Function& function) {
    Module& module = function.module;
    if (module.library == nullptr)
        module.library = compile(module.source);
    if (module.library != nullptr && function.kernel == nullptr)
        function.kernel = reinterpret_cast<Fibres::Kernel>(dlsym(module.library, ("launch_" + function.name).c_str()));
    return function.kernel;
}

} // namespace

extern "C" {

void __syncthreads() {
    fibres.waitAtBarrier();
}

const std::uint64_t* exchangeInWarp(std::uint64_t value) {
    return fibres.exchange(value);
}

Result cuModuleLoadDataEx(Module** module, const char* source) {
    if (isIdle())
        std::cout << source << std::flush;
    *module = new Module{source, nullptr, {}};
    return hasContext() ? Success : InvalidContext;
}

Result cuModuleLoad(Module** module, const char* path) {
    const std::ifstream file(path);
    if (!file)
        return FileNotFound;
    std::ostringstream source;
    source << file.rdbuf();
    return cuModuleLoadDataEx(module, source.str().c_str());
}

Result cuModuleGetFunction(Function** function, Module* module, const char* name) {
    const std::lock_guard lock(deviceLock);
    module->functions.push_back({*module, name});
    *function = &module->functions.back();
    return Success;
}

Result cuLaunchKernel(Function* function, unsigned numBlocks, unsigned, unsigned, unsigned numThreads, unsigned,
                      unsigned, unsigned sharedBytes, void*, void** arguments, void**) {
    if (!hasContext())
        return InvalidContext;
    if (numBlocks == 0 || numThreads == 0 || numThreads > Fibres::MaxThreads ||
        sharedBytes > sizeof dynamicSharedMemory)
        return InvalidValue;
    if (isIdle())
        return Success;
    const std::lock_guard lock(deviceLock);
    const Fibres::Kernel kernel = kernelOf(*function);
    if (kernel == nullptr)
        return InvalidSource;
    gridDim = {numBlocks, 1, 1};
    blockDim = {numThreads, 1, 1};
    for (blockIdx.x = 0; blockIdx.x < numBlocks; blockIdx.x++)
        fibres.runBlock(kernel, arguments, numThreads);
    return Success;
}
}
