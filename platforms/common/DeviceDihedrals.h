#pragma once

#include "DeviceBonded.h"
#include "KernelSources.h"
#include "openmmcharmm/internal/DihedralSets.h"
#include "openmmcharmm/internal/physics/Pair14.h"

namespace CharmmPlugin {

/** One work item for each distinct set of four atoms. */
class DeviceDihedrals : DeviceBonded {
public:
    using Force = CharmmDihedralForce;

    static std::array<double, 7> valuesOf(const Force& force, int dihedral) {
        const auto& term = force.getTerms()[dihedral];
        const auto& type = force.getTypes()[term.type];
        return {
            type.k,      static_cast<double>(type.periodicity), type.phase, type.weight, term.chargeProd, term.sigma,
            term.epsilon};
    }
    using Info = TermInfo<Force, valuesOf>;

    DeviceDihedrals(OpenMM::ComputeContext& device, const Force& force)
        : DeviceDihedrals(device, force, DihedralSets(force)) {}

    void upload() {
        if (first == last)
            return;
        const DihedralSets sets(force);
        std::vector<std::array<double, 4>> setValues, harmonicValues;
        std::vector<Harmonic> ofSet;
        for (int set = first; set < last; set++) {
            const SetParameters values = sets.getParameters(set);
            setValues.push_back({values.sigmaSquared, values.fourEpsilon, values.coulomb, values.torsionConstant});
            sets.getHarmonics(set, ofSet);
            for (const Harmonic& harmonic : ofSet)
                harmonicValues.push_back(
                    {harmonic.cosine, harmonic.sine, static_cast<double>(harmonic.periodicity), 0});
        }
        parameters.upload(setValues, true);
        harmonics.upload(harmonicValues, true);
    }

private:
    DeviceDihedrals(OpenMM::ComputeContext& device, const Force& force, const DihedralSets& sets)
        : DeviceBonded(device, force, sets.size()), force(force) {
        if (first == last)
            return;
        std::vector<std::vector<int>> atoms;
        std::vector<int> firstHarmonics{0};
        std::vector<Harmonic> ofSet;
        for (int set = first; set < last; set++) {
            const auto particles = sets.getParticles(set);
            atoms.emplace_back(particles.begin(), particles.end());
            sets.getHarmonics(set, ofSet);
            firstHarmonics.push_back(firstHarmonics.back() + static_cast<int>(ofSet.size()));
        }
        starts.initialize<int>(device, firstHarmonics.size(), "charmmHarmonicStarts");
        starts.upload(firstHarmonics);

        Replacements replacements = describePairs();
        replacements["PARAMETERS"] = addArray(parameters, atoms.size(), "charmmDihedralParameters");
        replacements["HARMONICS"] = addArray(harmonics, firstHarmonics.back(), "charmmHarmonics");
        replacements["STARTS"] = device.getBondedUtilities().addArgument(starts, "int");
        addInteraction(atoms, kernelSources::dihedral, replacements);
    }

    Replacements describePairs() const {
        const bool switched = force.getLJMethod() == Force::ForceSwitch;
        const double inverseProduct = switched ? 1 / (force.getLJSwitchingDistance() * force.getLJCutoffDistance()) : 0;
        const auto uses = [this](Force::CoulombMethod method) {
            return force.getCoulombMethod() == method ? "1" : "0";
        };
        return {{"HAS_FORCE_SWITCH", switched ? "1" : "0"},
                {"HAS_FORCE_SHIFT", uses(Force::ForceShift)},
                {"HAS_SHIFT", uses(Force::Shift)},
                {"HAS_DISTANCE_DIELECTRIC", uses(Force::DistanceDielectric)},
                {"INVERSE_LJ_CUTOFF_PRODUCT", device.doubleToString(inverseProduct)},
                {"INVERSE_COULOMB_CUTOFF", device.doubleToString(physics::inverseCoulombCutoff(force))},
                {"ANGSTROM", device.doubleToString(0.1)}};
    }

    const Force& force;
    OpenMM::ComputeArray parameters, harmonics, starts;
};

} // namespace CharmmPlugin
