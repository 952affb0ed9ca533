// An NVRTC whose "PTX" is the source itself.

#include <cstring>
#include <string>

extern "C" {

int nvrtcCreateProgram(std::string** program, const char* source) {
    *program = new std::string(source);
    return 0;
}

int nvrtcDestroyProgram(std::string** program) {
    delete *program;
    return 0;
}

int nvrtcGetPTXSize(const std::string* program, std::size_t* size) {
    *size = program->size() + 1;
    return 0;
}

int nvrtcGetPTX(const std::string* program, char* text) {
    std::memcpy(text, program->c_str(), program->size() + 1);
    return 0;
}

int nvrtcGetNumSupportedArchs(int* count) {
    *count = 1;
    return 0;
}

int nvrtcGetSupportedArchs(int* architectures) {
    *architectures = 80;
    return 0;
}
}
