#pragma once

#include "Engine.h"
#include "HostBondedCalculation.h"
#include "bonded/Schedule.h"
#include "bonded/SweepOf.h"
#include "openmmcharmm/internal/physics/Pair14.h"

namespace CharmmPlugin {

/** Divides the batches of a CharmmBondedForce into one share for each thread. */
template <class ForceType, class Batch, SweepFunction<Batch> SimdKernels::* Function>
class BondedTerms : public ForceTerms {
public:
    using Force = ForceType;

    BondedTerms(Engine& engine, const Force& force)
        : context(engine.context), force(force), host(context, force.usesPeriodicBoundaryConditions()),
          kernels(chooseKernels()) {
        updateParameters();
    }

    void updateParameters() {
        schedule = makeSchedule(force, kernels.width);
        const auto workBefore = [](const BatchRows& rows) { return rows.atoms + rows.parameters; };
        const std::size_t work = workBefore(schedule.nextRows()),
                          numShares = ThreadTeam::sizeFor(context, work, CostOfWaking);
        const Batch *first = schedule.batches.data(), *const last = first + schedule.batches.size();
        const auto atomsOf = [&](const Batch* batch) {
            return schedule.atoms.data() + (batch == last ? schedule.atoms.size() : batch->rows.atoms);
        };
        shares.clear();
        for (std::size_t share = 1; share <= numShares && first != last; share++) {
            const Batch* end = std::partition_point(
                first, last, [&](const Batch& batch) { return workBefore(batch.rows) < work * share / numShares; });
            shares.push_back({first, end, AtomRange::spanning(atomsOf(first), atomsOf(end)), {}});
            first = end;
        }
    }

    unsigned getGroups() const override { return 1U << force.getForceGroup(); }
    int countUsefulThreads() const override { return static_cast<int>(shares.size()); }
    double getEnergy() const override { return energy; }

    void compute(const Evaluation& evaluation) override {
        const bool wantEnergies = evaluation.wantEnergy || force.getNumEnergyParameterDerivatives() > 0;
        const Parts scales = getScales(context, force);
        const Sweep common = describeSweep(scales);
        evaluation.team.forEach(shares.size(), [&](int index, int) {
            Parts energies{};
            Sweep sweep = common;
            sweep.forces = evaluation.forces.open(index, shares[index].atoms);
            sweep.energies = wantEnergies ? energies.data() : nullptr;
            (kernels.*Function)(sweep, shares[index].begin, shares[index].end);
            shares[index].energies = energies;
        });
        Parts total = schedule.constantEnergies;
        for (const Share& share : shares)
            for (std::size_t part = 0; part < total.size(); part++)
                total[part] += share.energies[part];
        energy = applyScales(context, host, force, scales, total);
    }

private:
    /** Waking a thread and hearing back from it takes about as long as working through this many values. */
    static constexpr std::size_t CostOfWaking = 40000;

    struct Share {
        const Batch *begin, *end;
        AtomRange atoms;
        Parts energies;
    };

    Sweep describeSweep(const Parts& scales) const {
        Sweep sweep = sweepOf(host, schedule.atoms.data(), schedule.parameters.data());
        std::copy(scales.begin(), scales.end(), sweep.scales);
        if constexpr (std::is_same_v<ForceType, CharmmDihedralForce>) {
            sweep.coulombMethod = force.getCoulombMethod();
            sweep.inverseCoulombCutoff = static_cast<float>(physics::inverseCoulombCutoff(force));
        }
        return sweep;
    }

    OpenMM::ContextImpl& context;
    const Force& force;
    const HostContext host;
    const SimdKernels& kernels;
    Schedule<Batch> schedule;
    std::vector<Share> shares;
    double energy = 0;
};

using AngleTerms = BondedTerms<CharmmAngleForce, AngleBatch, &SimdKernels::angles>;
using DihedralTerms = BondedTerms<CharmmDihedralForce, DihedralBatch, &SimdKernels::dihedrals>;

} // namespace CharmmPlugin
