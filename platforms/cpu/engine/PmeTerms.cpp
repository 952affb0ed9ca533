#include "PmeTerms.h"
#include "openmm/internal/NonbondedForceImpl.h"

namespace CharmmPlugin {

using OpenMM::NonbondedForce;

PmeTerms::Mesh::Mesh(const OpenMM::System& system, const NonbondedForce& force, bool isDispersion) {
    OpenMM::NonbondedForceImpl::calcPMEParameters(system, force, alpha, sizes[0], sizes[1], sizes[2], isDispersion);
}

bool PmeTerms::covers(const OpenMM::System& system, const NonbondedForce& force) {
    const auto isSmooth = [&](bool isDispersion) {
        const double alpha = Mesh(system, force, isDispersion).alpha;
        return alpha > 0 && alpha * force.getCutoffDistance() <= EwaldSplit::MaxAlphaTimesCutoff;
    };
    const auto method = force.getNonbondedMethod();
    return (method == NonbondedForce::PME || (method == NonbondedForce::LJPME && isSmooth(true))) && isSmooth(false);
}

PmeTerms::PmeTerms(Engine& engine, const NonbondedForce& force, const Mesh& mesh)
    : context(engine.context), directGroup(force.getIncludeDirectSpace() ? 1U << force.getForceGroup() : 0),
      reciprocalGroup(1U << (force.getReciprocalSpaceForceGroup() < 0 ? force.getForceGroup()
                                                                      : force.getReciprocalSpaceForceGroup())),
      parameters(force), pairs(engine.getPairSum(true, force.getCutoffDistance(), parameters.getExcludedPairs())),
      coulomb{ONE_4PI_EPS0, EwaldSplit(mesh.alpha, force.getCutoffDistance()), {}},
      exceptions(context, force.getExceptionsUsePeriodicBoundaryConditions(), std::get<EwaldSplit>(coulomb.form)),
      reciprocalSpace(context, mesh.alpha, mesh.sizes) {
    using Force = CharmmLennardJonesForce;
    lennardJones.form = {force.getUseSwitchingFunction() ? Force::OpenMMSwitch : Force::Truncated,
                         force.getSwitchingDistance(), force.getCutoffDistance()};
    if (force.getNonbondedMethod() == NonbondedForce::LJPME) {
        const Mesh own(context.getSystem(), force, true);
        lennardJones.form.method = Force::PotentialShift;
        dispersion.emplace(context, lennardJones, own.alpha, own.sizes, parameters.getExcludedPairs(),
                           force.getExceptionsUsePeriodicBoundaryConditions());
    }
    findDispersionCorrection(force);
    numAlive++;
}

void PmeTerms::updateParameters(const NonbondedForce& force) {
    parameters.update(force);
    findDispersionCorrection(force);
}

void PmeTerms::findDispersionCorrection(const NonbondedForce& force) {
    if (force.getUseDispersionCorrection() && !dispersion)
        dispersionCoefficient = OpenMM::NonbondedForceImpl::calcDispersionCorrection(context.getSystem(), force);
}

void PmeTerms::followParameters() {
    if (!parameters.follow(context))
        return;
    const auto particles = parameters.getParticles();
    const bool hasLennardJones = dispersion || std::any_of(particles.begin(), particles.end(),
                                                           [](const auto& values) { return values.epsilon != 0; });
    coulomb.charges.clear();
    lennardJones.types.clear();
    lennardJones.coefficients = {};
    for (const auto& [charge, sigma, epsilon] : particles) {
        coulomb.charges.push_back(charge);
        if (hasLennardJones)
            lennardJones.types.push_back(lennardJones.coefficients.addType(sigma, epsilon, dispersion.has_value()));
    }
    coulomb.version++;
    lennardJones.version++;
    exceptions.setParameters(parameters, coulomb.charges);
    if (dispersion)
        dispersion->update();
}

void PmeTerms::compute(const Evaluation& evaluation) {
    followParameters();
    coulomb.energy = lennardJones.energy = otherEnergy = 0;
    const auto& [wantForces, wantEnergy, groups, team, forces] = evaluation;
    if ((groups & directGroup) != 0) {
        pairs.request(coulomb);
        if (!lennardJones.types.empty())
            pairs.request(lennardJones);
        const Cell cell(true, HostContext(context, true).data.periodicBoxVectors);
        otherEnergy += exceptions.compute(wantForces, wantEnergy, team, forces) + dispersionCoefficient / cell.volume();
        otherEnergy += dispersion ? dispersion->computeExclusions(evaluation) : 0;
    }
    if ((groups & reciprocalGroup) != 0) {
        otherEnergy += reciprocalSpace.compute(coulomb.charges, wantForces, wantEnergy, team);
        otherEnergy += dispersion ? dispersion->computeMesh(evaluation) : 0;
    }
}

} // namespace CharmmPlugin
