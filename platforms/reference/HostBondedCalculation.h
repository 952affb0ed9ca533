#pragma once

#include "HostContext.h"
#include "openmmcharmm/CharmmBondedForce.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include <array>

namespace CharmmPlugin {

/** A value for each part of a force's energy. */
using Parts = std::array<double, 3>;

/** What each part is multiplied by. */
inline Parts getScales(OpenMM::ContextImpl& context, const CharmmBondedForce& force) {
    Parts scales{1, 1, 1};
    for (int part = 0; part < force.getNumParts(); part++)
        if (!force.getScaleParameter(part).empty())
            scales[part] = std::pow(context.getParameter(force.getScaleParameter(part)), force.getScalePower(part));
    return scales;
}

/** From the unscaled energies: add to the Context's derivatives, and return the energy. */
inline double applyScales(OpenMM::ContextImpl& context, const HostContext& host, const CharmmBondedForce& force,
                          const Parts& scales, const Parts& energies) {
    double total = 0;
    for (int part = 0; part < force.getNumParts(); part++) {
        total += scales[part] * energies[part];
        if (force.hasDerivativeOfPart(part)) {
            const std::string& name = force.getScaleParameter(part);
            const double slope = force.getScalePower(part) == 2 ? 2 * context.getParameter(name) : 1;
            (*host.data.energyParameterDerivatives)[name] += slope * energies[part];
        }
    }
    return total;
}

/** Handles scale parameters and their derivatives for the Reference platform. */
template <class ForceType>
class HostBondedCalculation : public Calculation {
public:
    using Force = ForceType;

    HostBondedCalculation(OpenMM::ContextImpl& context, const ForceType& force)
        : context(context), force(force), host(context, force.usesPeriodicBoundaryConditions()) {}

    double execute(bool, bool includeEnergy) override {
        const Parts scales = getScales(context, force);
        return applyScales(context, host, force, scales,
                           addForces(scales, includeEnergy || force.getNumEnergyParameterDerivatives() > 0));
    }

    void updateParameters() override {}

protected:
    /** Add the scaled forces to the Context, and return the unscaled energies if they are wanted. */
    virtual Parts addForces(const Parts& scales, bool wantEnergies) = 0;

    OpenMM::ContextImpl& context;
    const ForceType& force;
    const HostContext host;
};

} // namespace CharmmPlugin
