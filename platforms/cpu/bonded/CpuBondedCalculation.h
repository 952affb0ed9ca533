#pragma once

#include "HostBondedCalculation.h"
#include "InstructionSets.h"
#include "Schedule.h"
#include "SweepOf.h"
#include "Threads.h"
#include "openmm/cpu/CpuPlatform.h"
#include "openmmcharmm/internal/physics/Pair14.h"

namespace CharmmPlugin {

/**
 * Gives each thread a fixed run of batches, and its own force array, which the CPU platform sums. Letting threads take
 * work from one another would be faster on a busy machine, but a run would no longer repeat bit for bit.
 */
template <class ForceType, class Batch, SweepFunction<Batch> SimdKernels::* Function>
class CpuBondedCalculation : public HostBondedCalculation<ForceType> {
public:
    CpuBondedCalculation(OpenMM::ContextImpl& context, const ForceType& force)
        : HostBondedCalculation<ForceType>(context, force), cpu(OpenMM::CpuPlatform::getPlatformData(context)),
          kernels(chooseKernels()) {
        plan();
    }

    void updateParameters() override { plan(); }

protected:
    Parts addForces(const Parts& scales, bool wantEnergies) override {
        const Sweep common = describeSweep(scales);
        const int numShares = static_cast<int>(shareStarts.size()) - 1;
        std::vector<Parts> shareEnergies(numShares);
        runShares(cpu.threads, numShares, [&](int share) {
            Parts energies{};
            Sweep sweep = common;
            sweep.forces = &cpu.threadForce[share][0];
            sweep.energies = wantEnergies ? energies.data() : nullptr;
            (kernels.*Function)(sweep, shareStarts[share], shareStarts[share + 1]);
            shareEnergies[share] = energies;
        });
        Parts total = schedule.constantEnergies;
        for (const Parts& energies : shareEnergies)
            for (std::size_t part = 0; part < total.size(); part++)
                total[part] += energies[part];
        return total;
    }

private:
    /** Waking a thread and hearing back from it takes about as long as working through this many values. */
    static constexpr std::size_t CostOfWaking = 40000;

    void plan() {
        schedule = makeSchedule(this->force, kernels.width);
        const auto workBefore = [](const BatchRows& rows) { return rows.atoms + rows.parameters; };
        const std::size_t work = workBefore(schedule.nextRows());
        const auto numShares = std::clamp<std::size_t>(work / CostOfWaking, 1, cpu.threads.getNumThreads());
        // The first share is the calling thread's, which is awake already.
        const std::size_t headStart = numShares > 1 ? CostOfWaking : 0;
        const Batch *begin = schedule.batches.data(), *end = begin + schedule.batches.size();
        shareStarts = {begin};
        for (std::size_t share = 1; share <= numShares; share++) {
            const std::size_t done = headStart + (work - headStart) * share / numShares;
            shareStarts.push_back(
                std::partition_point(begin, end, [&](const Batch& batch) { return workBefore(batch.rows) < done; }));
        }
    }

    Sweep describeSweep(const Parts& scales) const {
        Sweep sweep = sweepOf(this->host, schedule.atoms.data(), schedule.parameters.data());
        std::copy(scales.begin(), scales.end(), sweep.scales);
        if constexpr (std::is_same_v<ForceType, CharmmDihedralForce>) {
            sweep.coulombMethod = this->force.getCoulombMethod();
            sweep.inverseCoulombCutoff = static_cast<float>(physics::inverseCoulombCutoff(this->force));
        }
        return sweep;
    }

    OpenMM::CpuPlatform::PlatformData& cpu;
    const SimdKernels& kernels;
    Schedule<Batch> schedule;
    std::vector<const Batch*> shareStarts;
};

using CpuAngles = CpuBondedCalculation<CharmmAngleForce, AngleBatch, &SimdKernels::angles>;
using CpuDihedrals = CpuBondedCalculation<CharmmDihedralForce, DihedralBatch, &SimdKernels::dihedrals>;

} // namespace CharmmPlugin
