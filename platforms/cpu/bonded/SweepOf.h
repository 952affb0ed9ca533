#pragma once

#include "Batches.h"
#include "HostContext.h"
#include <algorithm>

namespace CharmmPlugin {

/** A Sweep over these rows, with the Context's positions and box. */
inline Sweep sweepOf(const HostContext& host, const int* atoms, const float* parameters) {
    static_assert(sizeof(OpenMM::Vec3) == 3 * sizeof(double));
    // The kernels load each position as four doubles.
    host.data.positions->reserve(host.data.positions->size() + 1);
    Sweep sweep{};
    sweep.positions = reinterpret_cast<const double*>(host.data.positions->data());
    if (host.periodic) {
        const OpenMM::Vec3* box = host.data.periodicBoxVectors;
        const double range = 0.499 * std::min({box[0][0], box[1][1], box[2][2]});
        sweep.box = reinterpret_cast<const double*>(box);
        sweep.unwrappedRangeSquared = static_cast<float>(range * range);
    }
    sweep.atoms = atoms;
    sweep.parameters = parameters;
    return sweep;
}

} // namespace CharmmPlugin
