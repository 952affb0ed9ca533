#pragma once

#include "Fusion.h"
#include "exceptions/Exceptions.h"
#include "mesh/ReciprocalSpace.h"

namespace CharmmPlugin {

/** Computes a NonbondedForce that uses PME, in place of OpenMM's CPU kernel. */
class PmeKernel {
public:
    /** Null if the force is one for OpenMM's kernel. */
    static std::unique_ptr<PmeKernel> createIfCovered(OpenMM::ContextImpl& context,
                                                      const OpenMM::NonbondedForce& force);
    static int count() { return numAlive; }

    PmeKernel(OpenMM::ContextImpl& context, const OpenMM::NonbondedForce& force, double alpha,
              const std::array<int, 3>& grid);
    PmeKernel(const PmeKernel&) = delete;
    PmeKernel& operator=(const PmeKernel&) = delete;
    ~PmeKernel() { numAlive--; }

    double execute(bool includeForces, bool includeEnergy, bool includeDirect, bool includeReciprocal);
    void updateParameters(const OpenMM::NonbondedForce& force);
    const ReciprocalSpace& getReciprocalSpace() const { return reciprocalSpace; }

private:
    void followParameters();
    void findDispersionCorrection(const OpenMM::NonbondedForce& force);

    static inline std::atomic<int> numAlive{0};

    OpenMM::ContextImpl& context;
    NonbondedParameters parameters;
    CoulombTerm coulomb;
    /** It has no atoms while every epsilon is zero. */
    LennardJonesTerm lennardJones;
    double dispersionCoefficient = 0;
    PairSum pairs;
    Exceptions exceptions;
    ReciprocalSpace reciprocalSpace;
    const std::shared_ptr<Fusion> fusion;
};

} // namespace CharmmPlugin
