// The generator of the Langevin noise against the known answers that Salmon et al. publish with Random123.

#include "dynamics/simd/Noise.h"
#include <iostream>

using namespace CharmmPlugin::CHARMM_SIMD;

int main() {
    const struct {
        unsigned counter[4], key[4], result[4];
    } answers[] = {{{0, 0, 0, 0}, {0, 0, 0, 0}, {0x9c6ca96a, 0xe17eae66, 0xfc10ecd4, 0x5256a7d8}},
                   {{~0U, ~0U, ~0U, ~0U}, {~0U, ~0U, ~0U, ~0U}, {0x2a881696, 0x57012287, 0xf6c7446e, 0xa16a6732}},
                   {{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344},
                    {0xa4093822, 0x299f31d0, 0x082efa98, 0xec4e6c89},
                    {0x59cd1dbb, 0xb8879579, 0x86b5d00c, 0xac8b6d84}}};
    for (const auto& [counter, key, result] : answers) {
        Words words[4];
        for (int word = 0; word < 4; word++)
            words[word] = Words{} + counter[word];
        threefry(key, words);
        for (int word = 0; word < 4; word++)
            for (int lane = 0; lane < Width; lane++)
                if (words[word][lane] != result[word]) {
                    std::cerr << std::hex << "Expected " << result[word] << ", found " << words[word][lane] << '\n';
                    return 1;
                }
    }
}
