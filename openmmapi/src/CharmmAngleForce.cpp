#include "openmmcharmm/CharmmAngleForce.h"
#include "BondedForceImpl.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"

namespace CharmmPlugin {

namespace {

using Impl = BondedForceImpl<CharmmAngleForce>;

Check checkType(int index) {
    return Check("CharmmAngleForce", "angle type", index);
}

Check checkTerm(int index) {
    return Check("CharmmAngleForce", "angle", index);
}

CharmmAngleForce::Type makeType(const Check& check, double k, double theta0, double kUB, double rUB) {
    // Files round pi upwards; HarmonicAngleForce allows the same margin.
    const double highest = physics::Pi * 1.000001;
    return {check.finite("k", k), check.between("theta0, in radians,", theta0, 0.0, highest), check.finite("kUB", kUB),
            check.nonNegative("rUB", rUB)};
}

CharmmAngleForce::Term makeTerm(const Check& check, const std::array<int, 3>& particles, int type) {
    return {check.distinctParticles(particles), check.nonNegative("the type", type)};
}

} // namespace

int CharmmAngleForce::addAngleType(double k, double theta0, double kUB, double rUB) {
    types.push_back(makeType(checkType(getNumAngleTypes()), k, theta0, kUB, rUB));
    return getNumAngleTypes() - 1;
}

void CharmmAngleForce::getAngleTypeParameters(int index, double& k, double& theta0, double& kUB, double& rUB) const {
    const Type& type = checkType(index).in(types);
    k = type.k;
    theta0 = type.theta0;
    kUB = type.kUB;
    rUB = type.rUB;
}

void CharmmAngleForce::setAngleTypeParameters(int index, double k, double theta0, double kUB, double rUB) {
    checkType(index).in(types) = makeType(checkType(index), k, theta0, kUB, rUB);
}

int CharmmAngleForce::addAngle(int particle1, int particle2, int particle3, int type) {
    terms.push_back(makeTerm(checkTerm(getNumAngles()), {particle1, particle2, particle3}, type));
    return getNumAngles() - 1;
}

void CharmmAngleForce::getAngleParameters(int index, int& particle1, int& particle2, int& particle3, int& type) const {
    const Term& term = checkTerm(index).in(terms);
    particle1 = term.particles[0];
    particle2 = term.particles[1];
    particle3 = term.particles[2];
    type = term.type;
}

void CharmmAngleForce::setAngleParameters(int index, int particle1, int particle2, int particle3, int type) {
    checkTerm(index).in(terms) = makeTerm(checkTerm(index), {particle1, particle2, particle3}, type);
}

void CharmmAngleForce::updateParametersInContext(OpenMM::Context& context) {
    dynamic_cast<Impl&>(getImplInContext(context)).updateParametersInContext(getContextImpl(context));
}

OpenMM::ForceImpl* CharmmAngleForce::createImpl() const {
    return new Impl(*this);
}

CharmmBondedForce* CharmmAngleForce::copyFromContext(OpenMM::Context& context) const {
    return new CharmmAngleForce(dynamic_cast<Impl&>(getImplInContext(context)).getAppliedForce());
}

} // namespace CharmmPlugin
