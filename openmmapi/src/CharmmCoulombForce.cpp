#include "openmmcharmm/CharmmCoulombForce.h"
#include "NonbondedImpl.h"

namespace CharmmPlugin {

namespace {

class CoulombImpl : public NonbondedImpl<CharmmCoulombForce> {
public:
    using Force = CharmmCoulombForce;
    using NonbondedImpl::NonbondedImpl;

protected:
    void validate(const OpenMM::System& system) const override {
        const Force::CoulombMethod method = owner.getCoulombMethod();
        validateCutoff(method == Force::Truncated, method == Force::ForceSwitch || method == Force::PotentialSwitch);
        if (owner.getUseDistanceDielectric() && (method == Force::ForceSwitch || method == Force::ForceShift))
            check().fail("a distance-dependent dielectric cannot be combined with ForceSwitch or ForceShift");
        validateParticles(system);
    }

    void requireOnlyParametersChanged() const override {
        if (!owner.hasSameSettings(applied) || owner.getExclusions() != applied.getExclusions())
            check().cannotUpdate("methods, cutoffs, the Coulomb constant or the exclusions");
        requireSameAlchemy();
    }
};

} // namespace

int CharmmCoulombForce::addParticle(double charge) {
    charges.push_back(Check(getClassName(), "particle", getNumParticles()).finite("the charge", charge));
    return getNumParticles() - 1;
}

double CharmmCoulombForce::getParticleParameters(int index) const {
    return Check(getClassName(), "particle", index).in(charges);
}

void CharmmCoulombForce::setParticleParameters(int index, double charge) {
    const Check check(getClassName(), "particle", index);
    check.in(charges) = check.finite("the charge", charge);
}

void CharmmCoulombForce::setCoulombMethod(int method) {
    if (method != PotentialSwitch && (method < Truncated || method > Shift))
        Check(getClassName()).fail("there is no Coulomb method ", method);
    coulombMethod = static_cast<CoulombMethod>(method);
}

void CharmmCoulombForce::setCoulombConstant(double constant) {
    coulombConstant = Check(getClassName()).nonNegative("the Coulomb constant", constant);
}

std::vector<double> CharmmCoulombForce::getCharges(double lambda) const {
    std::vector<double> scaled = charges;
    for (const int particle : getAlchemicalParticles())
        scaled[particle] *= lambda;
    return scaled;
}

bool CharmmCoulombForce::hasSameSettings(const CharmmCoulombForce& other) const {
    return CharmmNonbondedForce::hasSameSettings(other) && coulombMethod == other.coulombMethod &&
           coulombConstant == other.coulombConstant && useDistanceDielectric == other.useDistanceDielectric;
}

void CharmmCoulombForce::updateParametersInContext(OpenMM::Context& context) {
    dynamic_cast<CoulombImpl&>(getImplInContext(context)).updateParametersInContext(getContextImpl(context));
}

OpenMM::ForceImpl* CharmmCoulombForce::createImpl() const {
    return new CoulombImpl(*this);
}

} // namespace CharmmPlugin
