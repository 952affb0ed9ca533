#include "CpuLennardJones.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/NonbondedTables.h"

namespace CharmmPlugin {

CpuLennardJones::CpuLennardJones(OpenMM::ContextImpl& context, const Force& force)
    : context(context), force(force), pairs(context, force.usesPeriodicBoundaryConditions(), force.getReach(),
                                            Exclusions(force.getNumParticles(), force.getExclusions())),
      fusion(Fusion::of(context)) {
    term.method = force.getLJMethod();
    term.switchingDistance = force.getSwitchingDistance();
    term.cutoffDistance = force.getCutoffDistance();
    CpuLennardJones::updateParameters();
    if (force.getNumAlchemicalParticles() > 0)
        alchemicalPairs.emplace(context, force);
    fusion->offer({&term, &pairs, force.getForceGroup()});
}

void CpuLennardJones::updateParameters() {
    const std::size_t numTypes = force.getNumAtomTypes();
    std::vector<bool> isUsed(numTypes);
    term.version++;
    term.atoms.clear();
    term.atoms.reserve(force.getNumParticles());
    for (const int type : force.getParticleTypes()) {
        term.atoms.emplace_back(force.getTypes()[type].sigma, force.getTypes()[type].epsilon, type);
        isUsed[type] = true;
    }
    // The pair kernel sees alchemical particles as one more type, which interacts with nothing.
    for (const int particle : force.getAlchemicalParticles())
        term.atoms[particle] = {0, 0, static_cast<int>(numTypes)};
    if (alchemicalPairs)
        alchemicalPairs->updateParameters();
    term.tables.clear();
    term.coefficientsOfType.assign(numTypes + 1, nullptr);
    std::vector<std::array<double, 2>> coefficients;
    for (const Force::TypePair& pair : force.getTypePairs())
        for (const int type : {pair.type1, pair.type2}) {
            if (!isUsed[pair.type1] || !isUsed[pair.type2] || term.coefficientsOfType[type] != nullptr)
                continue;
            if (coefficients.empty())
                coefficients = getCoefficients(force);
            std::vector<float>& row = term.tables.emplace_back(2 * (numTypes + 1) + 2);
            for (std::size_t i = 0; i < 2 * numTypes; i++)
                row[i] = static_cast<float>((i % 2 == 0 ? 12 : 6) * coefficients[type * numTypes + i / 2][i % 2]);
            term.coefficientsOfType[type] = row.data();
        }
}

double CpuLennardJones::execute(bool includeForces, bool includeEnergy) {
    const bool isFused = fusion->findLennardJones() == &term;
    if (isFused && !alchemicalPairs)
        return 0;
    const Workers workers(context);
    const double energy = isFused ? 0 : pairs.compute({nullptr, &term}, includeForces, includeEnergy, workers);
    return energy + (alchemicalPairs ? alchemicalPairs->compute(getLambda(context, force), workers) : 0);
}

} // namespace CharmmPlugin
