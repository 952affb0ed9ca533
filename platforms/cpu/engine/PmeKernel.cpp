#include "PmeKernel.h"
#include "openmm/internal/NonbondedForceImpl.h"

namespace CharmmPlugin {

using OpenMM::NonbondedForce;

std::unique_ptr<PmeKernel> PmeKernel::createIfCovered(OpenMM::ContextImpl& context, const NonbondedForce& force) {
    if (force.getNonbondedMethod() != NonbondedForce::PME)
        return nullptr;
    double alpha = 0;
    std::array<int, 3> grid{};
    OpenMM::NonbondedForceImpl::calcPMEParameters(context.getSystem(), force, alpha, grid[0], grid[1], grid[2], false);
    if (!(alpha > 0 && alpha * force.getCutoffDistance() <= EwaldSplit::MaxAlphaTimesCutoff))
        return nullptr;
    return std::make_unique<PmeKernel>(context, force, alpha, grid);
}

PmeKernel::PmeKernel(OpenMM::ContextImpl& context, const NonbondedForce& force, double alpha,
                     const std::array<int, 3>& grid)
    : context(context), parameters(force), coulomb{ONE_4PI_EPS0, EwaldSplit(alpha, force.getCutoffDistance()), {}},
      pairs(context, true, force.getCutoffDistance(),
            Exclusions(force.getNumParticles(), parameters.getExceptionPairs())),
      exceptions(context, force.getExceptionsUsePeriodicBoundaryConditions(), std::get<EwaldSplit>(coulomb.form)),
      reciprocalSpace(context, alpha, grid), fusion(Fusion::of(context)) {
    if (force.getUseSwitchingFunction())
        lennardJones.method = CharmmLennardJonesForce::OpenMMSwitch;
    lennardJones.switchingDistance = force.getSwitchingDistance();
    lennardJones.cutoffDistance = force.getCutoffDistance();
    findDispersionCorrection(force);
    if (force.getIncludeDirectSpace())
        fusion->offer({&pairs, force.getForceGroup(), [this] {
                           followParameters();
                           return lennardJones.atoms.empty();
                       }});
    numAlive++;
}

void PmeKernel::updateParameters(const NonbondedForce& force) {
    parameters.update(force);
    findDispersionCorrection(force);
}

void PmeKernel::findDispersionCorrection(const NonbondedForce& force) {
    if (force.getUseDispersionCorrection())
        dispersionCoefficient = OpenMM::NonbondedForceImpl::calcDispersionCorrection(context.getSystem(), force);
}

void PmeKernel::followParameters() {
    if (!parameters.follow(context))
        return;
    const auto particles = parameters.getParticles();
    const bool hasLennardJones =
        std::any_of(particles.begin(), particles.end(), [](const auto& values) { return values.epsilon != 0; });
    coulomb.charges.clear();
    lennardJones.atoms.clear();
    for (const auto& [charge, sigma, epsilon] : particles) {
        coulomb.charges.push_back(charge);
        if (hasLennardJones)
            lennardJones.atoms.emplace_back(sigma, epsilon);
    }
    coulomb.version++;
    lennardJones.version++;
    exceptions.setParameters(parameters, coulomb.charges);
}

double PmeKernel::execute(bool includeForces, bool includeEnergy, bool includeDirect, bool includeReciprocal) {
    Vec3 a, b, c;
    context.getPeriodicBoxVectors(a, b, c);
    if (std::min({a[0], b[1], c[2]}) < 1.999999 * lennardJones.cutoffDistance)
        throw OpenMM::OpenMMException("The periodic box size has decreased to less than twice the nonbonded cutoff.");
    if (!includeDirect && !includeReciprocal)
        return 0;
    followParameters();
    double energy = 0;
    const Workers workers(context);
    if (includeDirect) {
        const PairTerms terms{&coulomb, lennardJones.atoms.empty() ? fusion->findPartnerOf(pairs) : &lennardJones};
        energy += pairs.compute(terms, includeForces, includeEnergy, workers);
        energy +=
            exceptions.compute(includeForces, includeEnergy, workers) + dispersionCoefficient / (a[0] * b[1] * c[2]);
    }
    if (includeReciprocal)
        energy += reciprocalSpace.compute(coulomb.charges, includeForces, includeEnergy, workers);
    return energy;
}

} // namespace CharmmPlugin
