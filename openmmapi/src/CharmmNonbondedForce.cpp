#include "openmmcharmm/CharmmNonbondedForce.h"
#include "Check.h"

namespace CharmmPlugin {

int CharmmNonbondedForce::addExclusion(int particle1, int particle2) {
    const Check check(className, "exclusion", getNumExclusions());
    exclusions.push_back(check.distinctParticles<2>({particle1, particle2}));
    return getNumExclusions() - 1;
}

void CharmmNonbondedForce::getExclusionParticles(int index, int& particle1, int& particle2) const {
    const auto& particles = Check(className, "exclusion", index).in(exclusions);
    particle1 = particles[0];
    particle2 = particles[1];
}

void CharmmNonbondedForce::setExclusionParticles(int index, int particle1, int particle2) {
    const Check check(className, "exclusion", index);
    check.in(exclusions) = check.distinctParticles<2>({particle1, particle2});
}

void CharmmNonbondedForce::setNonbondedMethod(int method) {
    nonbondedMethod = static_cast<NonbondedMethod>(
        Check(className).between<int>("the nonbonded method", method, NoCutoff, CutoffPeriodic));
}

void CharmmNonbondedForce::setSwitchingDistance(double distance) {
    switchingDistance = Check(className).nonNegative("the switching distance", distance);
}

void CharmmNonbondedForce::setCutoffDistance(double distance) {
    cutoffDistance = Check(className).nonNegative("the cutoff", distance);
}

double CharmmNonbondedForce::getReach() const {
    return getEffectiveCutoff();
}

double CharmmNonbondedForce::getEffectiveCutoff() const {
    return nonbondedMethod == NoCutoff ? HUGE_VAL : cutoffDistance;
}

int CharmmNonbondedForce::addAlchemicalParticle(int particle) {
    const Check check(className, "alchemical particle", getNumAlchemicalParticles());
    alchemicalParticles.push_back(check.nonNegative("a particle index", particle));
    return getNumAlchemicalParticles() - 1;
}

int CharmmNonbondedForce::getAlchemicalParticle(int index) const {
    return Check(className, "alchemical particle", index).in(alchemicalParticles);
}

void CharmmNonbondedForce::setAlchemicalParameter(const std::string& name, double defaultValue) {
    defaultLambda = Check(className).between("the alchemical parameter", defaultValue, 0.0, 1.0);
    alchemicalParameter = name;
}

void CharmmNonbondedForce::requireGlobalParameter(int index) const {
    if (index < 0 || index >= getNumGlobalParameters())
        Check(className, "global parameter", index)
            .fail("the index is out of range; there are ", getNumGlobalParameters());
}

std::string CharmmNonbondedForce::getGlobalParameterName(int index) const {
    requireGlobalParameter(index);
    return alchemicalParameter;
}

double CharmmNonbondedForce::getGlobalParameterDefaultValue(int index) const {
    requireGlobalParameter(index);
    return defaultLambda;
}

void CharmmNonbondedForce::setGlobalParameterDefaultValue(int index, double defaultValue) {
    setAlchemicalParameter(getGlobalParameterName(index), defaultValue);
}

bool CharmmNonbondedForce::hasSameSettings(const CharmmNonbondedForce& other) const {
    return nonbondedMethod == other.nonbondedMethod && switchingDistance == other.switchingDistance &&
           cutoffDistance == other.cutoffDistance;
}

} // namespace CharmmPlugin
