#include "openmmcharmm/CharmmLennardJonesForce.h"
#include "LennardJonesImpl.h"

namespace CharmmPlugin {

namespace {

Check check(const char* term = nullptr, int index = 0) {
    return Check("CharmmLennardJonesForce", term, index);
}

CharmmLennardJonesForce::Parameters makeParameters(const Check& check, double sigma, double epsilon) {
    return {check.nonNegative("sigma", sigma), check.nonNegative("epsilon", epsilon)};
}

CharmmLennardJonesForce::TypePair makePair(const Check& check, int type1, int type2, double sigma, double epsilon) {
    return {check.nonNegative("type1", type1), check.nonNegative("type2", type2),
            makeParameters(check, sigma, epsilon)};
}

constexpr int LeastMeshSize = 6;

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

void CharmmLennardJonesForce::setLJMethod(int method) {
    ljMethod = static_cast<LJMethod>(check().between<int>("the LJ method", method, Truncated, PME));
}

void CharmmLennardJonesForce::setEwaldErrorTolerance(double tolerance) {
    ewaldErrorTolerance = check().between("the Ewald error tolerance", tolerance, 1e-11, 0.4);
}

void CharmmLennardJonesForce::getPMEParameters(double& alpha, int& nx, int& ny, int& nz) const {
    alpha = mesh.alpha;
    nx = mesh.sizes[0];
    ny = mesh.sizes[1];
    nz = mesh.sizes[2];
}

void CharmmLennardJonesForce::setPMEParameters(double alpha, int nx, int ny, int nz) {
    for (const int size : {nx, ny, nz})
        check().between("the size of the mesh", size, alpha > 0 ? LeastMeshSize : 0, 4096);
    mesh = {check().nonNegative("alpha", alpha), {nx, ny, nz}};
}

CharmmLennardJonesForce::Mesh CharmmLennardJonesForce::chooseMesh(const OpenMM::System& system) const {
    if (mesh.alpha > 0)
        return mesh;
    Mesh chosen{std::sqrt(-std::log(2 * ewaldErrorTolerance)) / getCutoffDistance(), {}};
    std::array<OpenMM::Vec3, 3> box;
    system.getDefaultPeriodicBoxVectors(box[0], box[1], box[2]);
    for (int axis = 0; axis < 3; axis++) {
        const double least = std::ceil(chosen.alpha * box[axis][axis] / (3 * std::pow(ewaldErrorTolerance, 0.2)));
        chosen.sizes[axis] = static_cast<int>(std::clamp<double>(least, LeastMeshSize, 4096));
    }
    return chosen;
}

bool CharmmLennardJonesForce::hasSameSettings(const CharmmLennardJonesForce& other) const {
    return CharmmNonbondedForce::hasSameSettings(other) && ljMethod == other.ljMethod &&
           useDispersionCorrection == other.useDispersionCorrection && annihilateSterics == other.annihilateSterics &&
           useSoftCore == other.useSoftCore && ewaldErrorTolerance == other.ewaldErrorTolerance &&
           mesh.alpha == other.mesh.alpha && mesh.sizes == other.mesh.sizes;
}

void CharmmLennardJonesForce::updateParametersInContext(OpenMM::Context& context) {
    dynamic_cast<LennardJonesImpl&>(getImplInContext(context)).updateParametersInContext(getContextImpl(context));
}

OpenMM::ForceImpl* CharmmLennardJonesForce::createImpl() const {
    return new LennardJonesImpl(*this);
}

} // namespace CharmmPlugin
