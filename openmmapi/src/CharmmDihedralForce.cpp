#include "openmmcharmm/CharmmDihedralForce.h"
#include "BondedForceImpl.h"

namespace CharmmPlugin {

namespace {

constexpr const char* ClassName = "CharmmDihedralForce";

class Impl : public BondedForceImpl<CharmmDihedralForce> {
public:
    using BondedForceImpl::BondedForceImpl;

protected:
    void validate(const OpenMM::System& system) const override {
        BondedForceImpl::validate(system);
        const double inner = owner.getLJSwitchingDistance(), outer = owner.getLJCutoffDistance();
        if (owner.getLJMethod() == CharmmDihedralForce::ForceSwitch && !(inner > 0 && inner < outer))
            Check(ClassName).fail("ForceSwitch needs 0 < LJ switching distance < LJ cutoff distance, but they are ",
                                  inner, " and ", outer, " nm");
        const auto method = owner.getCoulombMethod();
        const bool shifted = method == CharmmDihedralForce::ForceShift || method == CharmmDihedralForce::Shift;
        if (shifted && owner.getCoulombCutoffDistance() == 0)
            Check(ClassName).fail("ForceShift and Shift need a Coulomb cutoff distance above 0");
    }
};

Check checkType(int index) {
    return Check(ClassName, "dihedral type", index);
}

Check checkTerm(int index) {
    return Check(ClassName, "dihedral", index);
}

CharmmDihedralForce::Type makeType(const Check& check, double k, int periodicity, double phase, double weight) {
    return {check.finite("k", k), check.between("the periodicity", periodicity, 0, CharmmDihedralForce::MaxPeriodicity),
            check.finite("the phase", phase), check.between("the weight", weight, 0.0, 1.0)};
}

CharmmDihedralForce::Term makeTerm(const Check& check, const std::array<int, 4>& particles, int type, double chargeProd,
                                   double sigma, double epsilon) {
    return {check.distinctParticles(particles), check.nonNegative("the type", type),
            check.finite("chargeProd", chargeProd), check.nonNegative("sigma", sigma),
            check.nonNegative("epsilon", epsilon)};
}

} // namespace

int CharmmDihedralForce::addDihedralType(double k, int periodicity, double phase, double weight) {
    types.push_back(makeType(checkType(getNumDihedralTypes()), k, periodicity, phase, weight));
    return getNumDihedralTypes() - 1;
}

void CharmmDihedralForce::getDihedralTypeParameters(int index, double& k, int& periodicity, double& phase,
                                                    double& weight) const {
    const Type& type = checkType(index).in(types);
    k = type.k;
    periodicity = type.periodicity;
    phase = type.phase;
    weight = type.weight;
}

void CharmmDihedralForce::setDihedralTypeParameters(int index, double k, int periodicity, double phase, double weight) {
    checkType(index).in(types) = makeType(checkType(index), k, periodicity, phase, weight);
}

int CharmmDihedralForce::addDihedral(int particle1, int particle2, int particle3, int particle4, int type,
                                     double chargeProd, double sigma, double epsilon) {
    terms.push_back(makeTerm(checkTerm(getNumDihedrals()), {particle1, particle2, particle3, particle4}, type,
                             chargeProd, sigma, epsilon));
    return getNumDihedrals() - 1;
}

void CharmmDihedralForce::getDihedralParameters(int index, int& particle1, int& particle2, int& particle3,
                                                int& particle4, int& type, double& chargeProd, double& sigma,
                                                double& epsilon) const {
    const Term& term = checkTerm(index).in(terms);
    particle1 = term.particles[0];
    particle2 = term.particles[1];
    particle3 = term.particles[2];
    particle4 = term.particles[3];
    type = term.type;
    chargeProd = term.chargeProd;
    sigma = term.sigma;
    epsilon = term.epsilon;
}

void CharmmDihedralForce::setDihedralParameters(int index, int particle1, int particle2, int particle3, int particle4,
                                                int type, double chargeProd, double sigma, double epsilon) {
    checkTerm(index).in(terms) =
        makeTerm(checkTerm(index), {particle1, particle2, particle3, particle4}, type, chargeProd, sigma, epsilon);
}

void CharmmDihedralForce::setCoulombConstant(double constant) {
    coulombConstant = Check(ClassName).nonNegative("the Coulomb constant", constant);
}

void CharmmDihedralForce::setLJMethod(int method) {
    if (method != PlainLJ && method != ForceSwitch)
        Check(ClassName).fail("the LJ method must be PlainLJ or ForceSwitch, but is ", method);
    ljMethod = static_cast<LJMethod>(method);
}

void CharmmDihedralForce::setLJSwitchingDistance(double distance) {
    ljSwitchingDistance = Check(ClassName).nonNegative("the LJ switching distance", distance);
}

void CharmmDihedralForce::setLJCutoffDistance(double distance) {
    ljCutoffDistance = Check(ClassName).nonNegative("the LJ cutoff distance", distance);
}

void CharmmDihedralForce::setCoulombMethod(int method) {
    if (method != PlainCoulomb && method != ForceShift && method != Shift && method != DistanceDielectric)
        Check(ClassName).fail(
            "the Coulomb method must be PlainCoulomb, ForceShift, Shift or DistanceDielectric, but is ", method);
    coulombMethod = static_cast<CoulombMethod>(method);
}

void CharmmDihedralForce::setCoulombCutoffDistance(double distance) {
    coulombCutoffDistance = Check(ClassName).nonNegative("the Coulomb cutoff distance", distance);
}

bool CharmmDihedralForce::hasSameSettings(const CharmmDihedralForce& other) const {
    return CharmmBondedForce::hasSameSettings(other) && coulombConstant == other.coulombConstant &&
           ljMethod == other.ljMethod && ljSwitchingDistance == other.ljSwitchingDistance &&
           ljCutoffDistance == other.ljCutoffDistance && coulombMethod == other.coulombMethod &&
           coulombCutoffDistance == other.coulombCutoffDistance;
}

void CharmmDihedralForce::updateParametersInContext(OpenMM::Context& context) {
    dynamic_cast<Impl&>(getImplInContext(context)).updateParametersInContext(getContextImpl(context));
}

OpenMM::ForceImpl* CharmmDihedralForce::createImpl() const {
    return new Impl(*this);
}

CharmmBondedForce* CharmmDihedralForce::copyFromContext(OpenMM::Context& context) const {
    return new CharmmDihedralForce(dynamic_cast<Impl&>(getImplInContext(context)).getAppliedForce());
}

} // namespace CharmmPlugin
