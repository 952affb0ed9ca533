#pragma once

#include "HostContext.h"
#include "Takeover.h"
#include "openmm/CustomHbondForce.h"
#include "openmm/kernels.h"
#include "openmm/reference/ReferenceKernelFactory.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include <locale>
#include <sstream>

namespace CharmmPlugin {

/** The loaders' NBTHOLE force, with a cell list. OpenMM tries every donor with every acceptor. */
class NbtholeKernel : public OpenMM::CalcCustomHbondForceKernel {
public:
    using Force = OpenMM::CustomHbondForce;

    NbtholeKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context)
        : CalcCustomHbondForceKernel(Name(), platform), owner(context) {}

    void initialize(const OpenMM::System& system, const Force& force) override {
        // It also checks the updates.
        theirs = createOpenMMsKernel<CalcCustomHbondForceKernel, OpenMM::ReferenceKernelFactory>(getPlatform(), owner);
        theirs->initialize(system, force);
        isOurs = read(force);
        if (isOurs)
            recordTakeover(owner, force);
    }

    double execute(OpenMM::ContextImpl& context, bool wantForces, bool wantEnergy) override {
        if (!isOurs)
            return theirs->execute(context, wantForces, wantEnergy);
        const HostContext host(context, isPeriodic);
        const OpenMM::Vec3* box = isPeriodic ? host.data.periodicBoxVectors : nullptr;
        std::vector<OpenMM::Vec3> cores;
        cores.reserve(dipoles.size());
        for (const Dipole& dipole : dipoles)
            cores.push_back((*host.data.positions)[dipole.particles[0]]);
        double energy = 0;
        NearbyPairs(cores, box, cutoff, "NBTHOLE").forEachBetween(sides, excluded, false, [&](int i, int j, double) {
            energy += addPair(host, dipoles[std::min(i, j)], dipoles[std::max(i, j)]);
        });
        return energy;
    }

    void copyParametersToContext(OpenMM::ContextImpl& context, const Force& force) override {
        theirs->copyParametersToContext(context, force);
        isOurs = isOurs && read(force);
    }

private:
    /** That of building/drude.py, after its constant. */
    static constexpr std::string_view Formula =
        "*select(a,select(type1-type2,1,0.5),0)*(core1*core2*(1/r11+a/2)*exp(-a*r11)+"
        "core1*drude2*(1/r12+a/2)*exp(-a*r12)+drude1*core2*(1/r21+a/2)*exp(-a*r21)+"
        "drude1*drude2*(1/r22+a/2)*exp(-a*r22));a=thole(type1,type2)*inverseRadius1*inverseRadius2;"
        "r11=distance(d1,a1);r12=distance(d1,a2);r21=distance(d2,a1);r22=distance(d2,a2)";

    struct Dipole {
        std::array<int, 2> particles;
        std::array<double, 2> charges;
        double inverseRadius;
        int type;
    };

    static bool hasOurParameters(const Force& force) {
        const std::array<std::string, 4> names{"core", "drude", "inverseRadius", "type"};
        bool matches = force.getNumPerDonorParameters() == 4 && force.getNumPerAcceptorParameters() == 4;
        for (int i = 0; i < 4 && matches; i++)
            matches = force.getPerDonorParameterName(i) == names[i] + "1" &&
                      force.getPerAcceptorParameterName(i) == names[i] + "2";
        return matches && force.getNumTabulatedFunctions() == 1 && force.getNonbondedMethod() != Force::NoCutoff;
    }

    /** Returns whether the force is one that this kernel computes. */
    bool read(const Force& force) {
        std::istringstream text(force.getEnergyFunction());
        text.imbue(std::locale::classic());
        std::string rest;
        if (!(text >> constant) || !std::getline(text, rest, '\0') || rest != Formula || !hasOurParameters(force))
            return false;
        const auto* function = dynamic_cast<const OpenMM::Discrete2DFunction*>(&force.getTabulatedFunction(0));
        if (function == nullptr)
            return false;
        int numColumns = 0;
        function->getFunctionParameters(numTypes, numColumns, factors);
        isPeriodic = force.usesPeriodicBoundaryConditions();
        cutoff = force.getCutoffDistance();
        dipoles.clear();
        sides.assign(force.getNumDonors(), 1);
        sides.resize(sides.size() + force.getNumAcceptors(), 2);
        for (int index = 0; index < static_cast<int>(sides.size()); index++) {
            int core = 0, drude = 0, unused = 0;
            std::vector<double> values;
            if (sides[index] == 1)
                force.getDonorParameters(index, core, drude, unused, values);
            else
                force.getAcceptorParameters(index - force.getNumDonors(), core, drude, unused, values);
            if (drude < 0 || !(values[3] >= 0 && values[3] < std::min(numTypes, numColumns)))
                return false;
            dipoles.push_back({{core, drude}, {values[0], values[1]}, values[2], static_cast<int>(values[3])});
        }
        std::vector<std::array<int, 2>> exclusions(force.getNumExclusions());
        for (int index = 0; index < force.getNumExclusions(); index++) {
            force.getExclusionParticles(index, exclusions[index][0], exclusions[index][1]);
            exclusions[index][1] += force.getNumDonors();
        }
        excluded = getExcludedParticles(dipoles.size(), exclusions);
        return true;
    }

    double addPair(const HostContext& host, const Dipole& donor, const Dipole& acceptor) const {
        const double a = factors[donor.type + numTypes * acceptor.type] * donor.inverseRadius * acceptor.inverseRadius;
        const double share = donor.type == acceptor.type ? 0.5 : 1;
        double energy = 0;
        for (int pair = 0; pair < 4 && a != 0; pair++) {
            const int i = donor.particles[pair / 2], j = acceptor.particles[pair % 2];
            const Vector d = host.between(i, j);
            const double r = std::sqrt(dot(d, d));
            const double decay =
                constant * share * donor.charges[pair / 2] * acceptor.charges[pair % 2] * std::exp(-a * r);
            energy += decay * (1 / r + a / 2);
            host.addForcePair(i, j, d * (decay * (1 / (r * r) + a / r + a * a / 2) / r));
        }
        return energy;
    }

    OpenMM::ContextImpl& owner;
    std::unique_ptr<CalcCustomHbondForceKernel> theirs;
    bool isOurs = false, isPeriodic = false;
    double constant = 0, cutoff = 0;
    int numTypes = 0;
    std::vector<double> factors;
    /** The donors, and then the acceptors. */
    std::vector<Dipole> dipoles;
    std::vector<char> sides;
    std::vector<std::set<int>> excluded;
};

} // namespace CharmmPlugin
