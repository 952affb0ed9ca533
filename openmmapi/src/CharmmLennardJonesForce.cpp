#include "openmmcharmm/CharmmLennardJonesForce.h"
#include "LennardJonesImpl.h"

namespace CharmmPlugin {

namespace {

Check check(const char* term = nullptr, int index = 0) {
    return Check(LennardJonesImpl::ClassName, term, index);
}

CharmmLennardJonesForce::Parameters makeParameters(const Check& check, double sigma, double epsilon) {
    return {check.nonNegative("sigma", sigma), check.nonNegative("epsilon", epsilon)};
}

CharmmLennardJonesForce::TypePair makePair(const Check& check, int type1, int type2, double sigma, double epsilon) {
    return {check.nonNegative("type1", type1), check.nonNegative("type2", type2),
            makeParameters(check, sigma, epsilon)};
}

} // namespace

int CharmmLennardJonesForce::addAtomType(double sigma, double epsilon) {
    types.push_back(makeParameters(check("atom type", getNumAtomTypes()), sigma, epsilon));
    return getNumAtomTypes() - 1;
}

void CharmmLennardJonesForce::getAtomTypeParameters(int index, double& sigma, double& epsilon) const {
    const Parameters& values = check("atom type", index).in(types);
    sigma = values.sigma;
    epsilon = values.epsilon;
}

void CharmmLennardJonesForce::setAtomTypeParameters(int index, double sigma, double epsilon) {
    check("atom type", index).in(types) = makeParameters(check("atom type", index), sigma, epsilon);
}

int CharmmLennardJonesForce::addTypePair(int type1, int type2, double sigma, double epsilon) {
    typePairs.push_back(makePair(check("type pair", getNumTypePairs()), type1, type2, sigma, epsilon));
    return getNumTypePairs() - 1;
}

void CharmmLennardJonesForce::getTypePairParameters(int index, int& type1, int& type2, double& sigma,
                                                    double& epsilon) const {
    const TypePair& pair = check("type pair", index).in(typePairs);
    type1 = pair.type1;
    type2 = pair.type2;
    sigma = pair.parameters.sigma;
    epsilon = pair.parameters.epsilon;
}

void CharmmLennardJonesForce::setTypePairParameters(int index, int type1, int type2, double sigma, double epsilon) {
    check("type pair", index).in(typePairs) = makePair(check("type pair", index), type1, type2, sigma, epsilon);
}

int CharmmLennardJonesForce::addParticle(int type) {
    particleTypes.push_back(check("particle", getNumParticles()).nonNegative("the type", type));
    return getNumParticles() - 1;
}

int CharmmLennardJonesForce::getParticleParameters(int index) const {
    return check("particle", index).in(particleTypes);
}

void CharmmLennardJonesForce::setParticleParameters(int index, int type) {
    check("particle", index).in(particleTypes) = check("particle", index).nonNegative("the type", type);
}

int CharmmLennardJonesForce::addExclusion(int particle1, int particle2) {
    exclusions.push_back(check("exclusion", getNumExclusions()).distinctParticles<2>({particle1, particle2}));
    return getNumExclusions() - 1;
}

void CharmmLennardJonesForce::getExclusionParticles(int index, int& particle1, int& particle2) const {
    const auto& particles = check("exclusion", index).in(exclusions);
    particle1 = particles[0];
    particle2 = particles[1];
}

void CharmmLennardJonesForce::setExclusionParticles(int index, int particle1, int particle2) {
    check("exclusion", index).in(exclusions) = check("exclusion", index).distinctParticles<2>({particle1, particle2});
}

void CharmmLennardJonesForce::setNonbondedMethod(int method) {
    nonbondedMethod =
        static_cast<NonbondedMethod>(check().between<int>("the nonbonded method", method, NoCutoff, CutoffPeriodic));
}

void CharmmLennardJonesForce::setLJMethod(int method) {
    ljMethod = static_cast<LJMethod>(check().between<int>("the LJ method", method, Truncated, PotentialShift));
}

void CharmmLennardJonesForce::setSwitchingDistance(double distance) {
    switchingDistance = check().nonNegative("the switching distance", distance);
}

void CharmmLennardJonesForce::setCutoffDistance(double distance) {
    cutoffDistance = check().nonNegative("the cutoff", distance);
}

bool CharmmLennardJonesForce::hasSameSettings(const CharmmLennardJonesForce& other) const {
    return nonbondedMethod == other.nonbondedMethod && ljMethod == other.ljMethod &&
           switchingDistance == other.switchingDistance && cutoffDistance == other.cutoffDistance &&
           useDispersionCorrection == other.useDispersionCorrection;
}

void CharmmLennardJonesForce::updateParametersInContext(OpenMM::Context& context) {
    dynamic_cast<LennardJonesImpl&>(getImplInContext(context)).updateParametersInContext(getContextImpl(context));
}

OpenMM::ForceImpl* CharmmLennardJonesForce::createImpl() const {
    return new LennardJonesImpl(*this);
}

} // namespace CharmmPlugin
