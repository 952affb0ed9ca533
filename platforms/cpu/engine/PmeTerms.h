#pragma once

#include "DispersionSum.h"
#include "NonbondedParameters.h"
#include "exceptions/Exceptions.h"
#include "mesh/ReciprocalSpace.h"
#include <atomic>

namespace CharmmPlugin {

/** The terms of a NonbondedForce that uses PME or LJPME. */
class PmeTerms : public ForceTerms {
public:
    struct Mesh {
        double alpha = 0;
        std::array<int, 3> sizes{};

        Mesh(const OpenMM::System& system, const OpenMM::NonbondedForce& force, bool isDispersion = false);
    };

    /** Any other force is one for OpenMM's kernel. */
    static bool covers(const OpenMM::System& system, const OpenMM::NonbondedForce& force);
    /** In all living Contexts. */
    static int count() { return numAlive; }

    PmeTerms(Engine& engine, const OpenMM::NonbondedForce& force, const Mesh& mesh);
    PmeTerms(const PmeTerms&) = delete;
    PmeTerms& operator=(const PmeTerms&) = delete;
    ~PmeTerms() override { numAlive--; }

    void updateParameters(const OpenMM::NonbondedForce& force);
    const ReciprocalSpace& getReciprocalSpace() const { return reciprocalSpace; }
    /** Null without LJPME. */
    const ReciprocalSpace* getDispersionMesh() const { return dispersion ? &dispersion->getMesh() : nullptr; }
    bool fitsInBox() const { return pairs.fitsInBox(); }

    unsigned getGroups() const override { return directGroup | reciprocalGroup; }
    int countUsefulThreads() const override { return ThreadTeam::sizeForPairs(context); }
    void compute(const Evaluation& evaluation) override;
    double getEnergy() const override { return coulomb.energy + lennardJones.energy + otherEnergy; }

private:
    void followParameters();
    void findDispersionCorrection(const OpenMM::NonbondedForce& force);

    static inline std::atomic<int> numAlive{0};

    OpenMM::ContextImpl& context;
    /** As bits. The first is zero if direct space is left out. */
    const unsigned directGroup, reciprocalGroup;
    NonbondedParameters parameters;
    PairSum& pairs;
    CoulombTerm coulomb;
    /** It has no atoms while every epsilon is zero. */
    LennardJonesTerm lennardJones;
    Exceptions exceptions;
    ReciprocalSpace reciprocalSpace;
    std::optional<DispersionSum> dispersion;
    double dispersionCoefficient = 0;
    /** Of the exceptions, the dispersion correction and reciprocal space. */
    double otherEnergy = 0;
};

} // namespace CharmmPlugin
