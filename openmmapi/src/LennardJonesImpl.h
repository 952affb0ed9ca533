#pragma once

#include "DispersionMesh.h"
#include "NonbondedImpl.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"
#include <optional>

namespace CharmmPlugin {

/** Validates the force, and adds its dispersion correction, and the mesh of a platform that has none for it. */
class LennardJonesImpl : public NonbondedImpl<CharmmLennardJonesForce> {
public:
    using Force = CharmmLennardJonesForce;
    using NonbondedImpl::NonbondedImpl;

    void initialize(OpenMM::ContextImpl& context) override {
        NonbondedImpl::initialize(context);
        if (applied.getLJMethod() == Force::PME && !getCalculation().includesMesh())
            mesh = std::make_unique<DispersionMesh>(context, applied);
    }

protected:
    void parametersApplied() override {
        correction = getDispersionPolynomial(applied);
        meshLambda.reset();
    }

    double compute(OpenMM::ContextImpl& context, bool includeForces, bool includeEnergy) override {
        OpenMM::Vec3 a, b, c;
        context.getPeriodicBoxVectors(a, b, c);
        const double lambda = getLambda(context, applied);
        double energy = NonbondedImpl::compute(context, includeForces, includeEnergy);
        if (mesh && std::exchange(meshLambda, lambda) != lambda)
            mesh->setCoefficients(
                LennardJonesCoefficients(applied, 1, lambda).getMeshCoefficients(getScaledTypes(applied)));
        if (mesh)
            energy += mesh->execute(includeForces, includeEnergy);
        return energy + (correction[0] + lambda * (correction[1] + lambda * correction[2])) / (a[0] * b[1] * c[2]);
    }

    void validate(const OpenMM::System& system) const override {
        const bool isTruncated = owner.getLJMethod() == Force::Truncated;
        validateCutoff(isTruncated, !isTruncated && physics::formOf(owner).method != Force::PotentialShift);
        if (owner.getLJMethod() == Force::PME && !owner.usesPeriodicBoundaryConditions())
            check().fail("PME needs the nonbonded method CutoffPeriodic");
        if (owner.getLJMethod() == Force::PME)
            check().between("alpha times the cutoff", owner.chooseMesh(system).alpha * owner.getCutoffDistance(), 0.0,
                            5.0);
        validateParticles(system);
        for (int i = 0; i < owner.getNumParticles(); i++)
            check("particle", i).refersTo("atom type", owner.getParticleTypes()[i], owner.getNumAtomTypes());
        std::set<std::pair<int, int>> seen;
        for (int i = 0; i < owner.getNumTypePairs(); i++) {
            const auto [low, high] = std::minmax(owner.getTypePairs()[i].type1, owner.getTypePairs()[i].type2);
            check("type pair", i).refersTo("atom type", high, owner.getNumAtomTypes());
            if (!seen.emplace(low, high).second)
                check("type pair", i).fail("atom types ", low, " and ", high, " already have a type pair");
        }
    }

    void requireOnlyParametersChanged() const override {
        if (!owner.hasSameSettings(applied))
            check().cannotUpdate("methods, cutoffs or the dispersion correction");
        if (owner.getExclusions() != applied.getExclusions() || owner.getNumAtomTypes() != applied.getNumAtomTypes())
            check().cannotUpdate("the exclusions or the number of atom types");
        requireSameAlchemy();
    }

private:
    std::array<double, 3> correction{};
    std::unique_ptr<DispersionMesh> mesh;
    /** The value for which the mesh has its coefficients. */
    std::optional<double> meshLambda;
};

} // namespace CharmmPlugin
