#pragma once

// Normal random numbers, by the Box-Muller transform of Threefry-4x32-20 (Salmon et al., SC11). That generator has no
// state and needs only additions and rotations, so every lane and thread can have a stream of its own.

#include "dynamics/NoiseKey.h"
#include "simd/Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

using Words = unsigned __attribute__((vector_size(4 * Width)));

/** Turns four words of a counter into random bits. */
inline void threefry(const unsigned (&key)[4], Words (&x)[4]) {
    constexpr unsigned Rotations[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5}, {6, 20}, {17, 11}, {25, 10}, {18, 20}};
    const unsigned keys[] = {key[0], key[1], key[2], key[3], 0x1BD11BDAU ^ key[0] ^ key[1] ^ key[2] ^ key[3]};
    const auto mix = [](Words& sum, Words& other, unsigned rotation) {
        sum += other;
        other = (other << rotation | other >> (32 - rotation)) ^ sum;
    };
    const auto inject = [&](long count) {
        CHARMM_UNROLLED_FOR (word, 4)
            x[word] += keys[(count + word) % 5];
        x[3] += static_cast<unsigned>(count);
    };
    CHARMM_UNROLLED_FOR (group, 5) {
        inject(group);
        CHARMM_UNROLLED_FOR (round, 4) {
            mix(x[0], x[round % 2 == 0 ? 1 : 3], Rotations[(4 * group + round) % 8][0]);
            mix(x[2], x[round % 2 == 0 ? 3 : 1], Rotations[(4 * group + round) % 8][1]);
        }
    }
    inject(5);
}

/** From 31 of the bits: above 0, and at most 1. */
inline Floats uniformOf(Words bits) {
    return (Floats(__builtin_convertvector(reinterpret_cast<Mask>(bits >> 1), Native)) + Floats(0.5)) * Floats(0x1p-31);
}

/** x is 2^e m with m near 1, and ln m = 2 atanh((m - 1)/(m + 1)). */
inline Floats logarithm(Floats x) {
    constexpr int RootOfHalf = 0x3F3504F3, MantissaBits = 23;
    const Mask bits = reinterpret_cast<Mask>(x.lanes), exponent = (bits - RootOfHalf) >> MantissaBits;
    const Floats m = reinterpret_cast<Native>(bits - exponent * (1 << MantissaBits));
    const Floats t = (m - Floats(1)) / (m + Floats(1)), t2 = t * t;
    return Floats(__builtin_convertvector(exponent, Native)) * Floats(0.6931471805599453) +
           t * (Floats(2) +
                t2 * (Floats(2. / 3) + t2 * (Floats(2. / 5) + t2 * (Floats(2. / 7) + t2 * Floats(2. / 9)))));
}

/** The angle covers half a circle, and the bit that it leaves chooses which half. */
inline void writeNormalPair(Words forRadius, Words forAngle, float* values) {
    const Floats squared = Floats(-2) * logarithm(uniformOf(forRadius));
    const Floats length = squared * physics::finiteRsqrt(squared);
    const Floats radius = select((forAngle & 1) == 0, length, -length);
    const Floats angle = (uniformOf(forAngle) - Floats(0.5)) * Floats(physics::Pi), square = angle * angle;
    Floats sine(1), cosine(1);
    CHARMM_UNROLLED_FOR (done, 6) {
        const double n = 12 - 2 * static_cast<double>(done);
        sine = Floats(1) - sine * square * Floats(1 / (n * (n + 1)));
        cosine = Floats(1) - cosine * square * Floats(1 / (n * (n - 1)));
    }
    const Floats pair[] = {radius * cosine, radius * sine * angle};
    __builtin_memcpy(values, pair, sizeof(pair));
}

inline void fillWithNoise(const NoiseKey& key, int stream, long count, float* values) {
    Words lanes;
    for (int lane = 0; lane < Width; lane++)
        lanes[lane] = lane;
    for (long first = 0; first < count; first += 4L * Width) {
        Words x[4] = {lanes + static_cast<unsigned>(first), Words{}, Words{}, Words{}};
        threefry({key[0], key[1], key[2], static_cast<unsigned>(stream)}, x);
        writeNormalPair(x[0], x[1], values + first);
        writeNormalPair(x[2], x[3], values + first + 2L * Width);
    }
}

} // namespace CharmmPlugin::CHARMM_SIMD
