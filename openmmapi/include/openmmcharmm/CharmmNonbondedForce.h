#pragma once

#include "openmmcharmm/CharmmForce.h"
#include <array>
#include <string>
#include <vector>

namespace CharmmPlugin {

/**
 * What CharmmLennardJonesForce and CharmmCoulombForce have in common: exclusions, a cutoff, and a set of alchemical
 * particles whose interactions a Context parameter turns off. On a GPU, the exclusions must be the pairs that the
 * System's other nonbonded forces have as exclusions or exceptions.
 */
class CharmmNonbondedForce : public CharmmForce {
public:
    /** Which pairs interact. */
    enum NonbondedMethod { NoCutoff = 0, CutoffNonPeriodic = 1, CutoffPeriodic = 2 };

    /** Get the number of exclusions. */
    int getNumExclusions() const { return static_cast<int>(exclusions.size()); }
    /** Keep two particles from interacting, and return the index of the exclusion. */
    int addExclusion(int particle1, int particle2);
    /** Get the two particles of an exclusion. */
    void getExclusionParticles(int index, int& particle1, int& particle2) const;
    /** Replace the two particles of an exclusion. */
    void setExclusionParticles(int index, int particle1, int particle2);

    /** Get which pairs interact. */
    NonbondedMethod getNonbondedMethod() const { return nonbondedMethod; }
    /** Set which pairs interact. The default is NoCutoff. */
    void setNonbondedMethod(int method);
    /** Get whether the method is CutoffPeriodic. */
    bool usesPeriodicBoundaryConditions() const override { return nonbondedMethod == CutoffPeriodic; }
    /** Get the distance at which switching starts, in nm. */
    double getSwitchingDistance() const { return switchingDistance; }
    /** Set the distance at which switching starts, in nm. */
    void setSwitchingDistance(double distance);
    /** Get the cutoff in nm. */
    double getCutoffDistance() const { return cutoffDistance; }
    /** Set the cutoff in nm. The default is 1.2. */
    void setCutoffDistance(double distance);

    /** Get the number of alchemical particles. */
    int getNumAlchemicalParticles() const { return static_cast<int>(alchemicalParticles.size()); }
    /** Have the alchemical parameter act on a particle, and return its index among the alchemical particles. */
    int addAlchemicalParticle(int particle);
    /** Get which particle one of the alchemical particles is. */
    int getAlchemicalParticle(int index) const;
    /** Get the name of the alchemical parameter, or an empty string if there is none. */
    const std::string& getAlchemicalParameter() const { return alchemicalParameter; }
    /** Name the Context parameter, from 0 to 1, that turns on the alchemical particles, and give its first value. */
    void setAlchemicalParameter(const std::string& name, double defaultValue = 1.0);

    /** Get 1 if there is an alchemical parameter, or 0. Tools such as openmmtools find it by these four methods. */
    int getNumGlobalParameters() const { return alchemicalParameter.empty() ? 0 : 1; }
    /** Get the name of the alchemical parameter, whose index is 0. */
    std::string getGlobalParameterName(int index) const;
    /** Get the value that the alchemical parameter has in a new Context. */
    double getGlobalParameterDefaultValue(int index) const;
    /** Set the value that the alchemical parameter has in a new Context. */
    void setGlobalParameterDefaultValue(int index, double defaultValue);

#ifndef SWIG
    const char* getClassName() const { return className; }
    const std::vector<std::array<int, 2>>& getExclusions() const { return exclusions; }
    const std::vector<int>& getAlchemicalParticles() const { return alchemicalParticles; }
    /** The cutoff, which is infinite for NoCutoff. */
    double getEffectiveCutoff() const;
    /** The former name of getEffectiveCutoff(). */
    double getReach() const;
    virtual double getLargestLambda() const { return 1; }
    bool hasSameSettings(const CharmmNonbondedForce& other) const;

protected:
    explicit CharmmNonbondedForce(const char* className) : className(className) { setName(className); }

private:
    void requireGlobalParameter(int index) const;

    const char* className;
    std::vector<std::array<int, 2>> exclusions;
    NonbondedMethod nonbondedMethod = NoCutoff;
    double switchingDistance = 0.0, cutoffDistance = 1.2;
    std::vector<int> alchemicalParticles;
    std::string alchemicalParameter;
    double defaultLambda = 1.0;
#endif
};

} // namespace CharmmPlugin
