#pragma once

#include "Engine.h"
#include "exceptions/Exceptions.h"
#include "mesh/ReciprocalSpace.h"

namespace CharmmPlugin {

/** What LJ-PME adds to a LennardJonesTerm outside the pair kernel: the mesh, and its excluded pairs. */
class DispersionSum {
public:
    DispersionSum(OpenMM::ContextImpl& context, LennardJonesTerm& term, double beta, const std::array<int, 3>& sizes,
                  std::vector<std::array<int, 2>> pairs, bool exclusionsArePeriodic)
        : term(term), split(beta, term.form.cutoffDistance, physics::LongRange::Dispersion), excluded(std::move(pairs)),
          exclusions(context, exclusionsArePeriodic, split),
          mesh(context, beta, sizes, physics::LongRange::Dispersion) {
        term.split = &split;
        for (auto& pair : excluded)
            std::sort(pair.begin(), pair.end());
        std::sort(excluded.begin(), excluded.end());
        excluded.erase(std::unique(excluded.begin(), excluded.end()), excluded.end());
    }

    const ReciprocalSpace& getMesh() const { return mesh; }

    /** After the term's parameters have changed. */
    void update() {
        coefficients = term.coefficients.getMeshCoefficients(term.types);
        exclusions.setDispersion(excluded, coefficients);
    }

    double computeExclusions(const Evaluation& evaluation) {
        return exclusions.compute(evaluation.wantForces, evaluation.wantEnergy, evaluation.team, evaluation.forces);
    }

    double computeMesh(const Evaluation& evaluation) {
        return mesh.compute(coefficients, evaluation.wantForces, evaluation.wantEnergy, evaluation.team);
    }

private:
    const LennardJonesTerm& term;
    const EwaldSplit split;
    std::vector<std::array<int, 2>> excluded;
    Exceptions exclusions;
    ReciprocalSpace mesh;
    std::vector<double> coefficients;
};

} // namespace CharmmPlugin
