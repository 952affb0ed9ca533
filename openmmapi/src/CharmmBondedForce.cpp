#include "openmmcharmm/CharmmBondedForce.h"
#include "BondedForceImpl.h"
#include "openmm/VerletIntegrator.h"
#include <algorithm>

namespace CharmmPlugin {

CharmmBondedForce::CharmmBondedForce(const char* className, int numParts) : className(className), scales(numParts) {
    setName(className);
}

void CharmmBondedForce::setScaleParameter(int part, const std::string& name, double defaultValue) {
    const Check check(className, "part", part);
    check.in(scales) = {name, check.finite("the default value of the scale", defaultValue), getScalePower(part)};
}

int CharmmBondedForce::getScalePower(int part) const {
    return Check(className, "part", part).in(scales).power;
}

void CharmmBondedForce::setScalePower(int part, int power) {
    const Check check(className, "part", part);
    check.in(scales).power = check.between("the power of the scale", power, 1, 2);
}

const std::string& CharmmBondedForce::getScaleParameter(int part) const {
    return Check(className, "part", part).in(scales).name;
}

double CharmmBondedForce::getScaleParameterDefaultValue(int part) const {
    return Check(className, "part", part).in(scales).defaultValue;
}

std::vector<std::string> CharmmBondedForce::getScaleNames() const {
    std::vector<std::string> names;
    for (const Scale& scale : scales)
        if (!scale.name.empty() && std::find(names.begin(), names.end(), scale.name) == names.end())
            names.push_back(scale.name);
    return names;
}

std::string CharmmBondedForce::getGlobalParameterName(int index) const {
    const std::vector<std::string> names = getScaleNames();
    return Check(className, "global parameter", index).in(names);
}

double CharmmBondedForce::getGlobalParameterDefaultValue(int index) const {
    const std::string name = getGlobalParameterName(index);
    return std::find_if(scales.begin(), scales.end(), [&](const Scale& s) { return s.name == name; })->defaultValue;
}

void CharmmBondedForce::setGlobalParameterDefaultValue(int index, double defaultValue) {
    const std::string name = getGlobalParameterName(index);
    for (int part = 0; part < getNumParts(); part++)
        if (scales[part].name == name)
            setScaleParameter(part, name, defaultValue);
}

void CharmmBondedForce::addEnergyParameterDerivative(const std::string& name) {
    if (std::find(derivatives.begin(), derivatives.end(), name) == derivatives.end())
        derivatives.push_back(name);
}

const std::string& CharmmBondedForce::getEnergyParameterDerivativeName(int index) const {
    return Check(className, "energy parameter derivative", index).in(derivatives);
}

bool CharmmBondedForce::hasDerivativeOfPart(int part) const {
    return std::find(derivatives.begin(), derivatives.end(), scales[part].name) != derivatives.end();
}

bool CharmmBondedForce::hasSameSettings(const CharmmBondedForce& other) const {
    const auto sameName = [](const Scale& a, const Scale& b) { return a.name == b.name && a.power == b.power; };
    return periodic == other.periodic && derivatives == other.derivatives &&
           std::equal(scales.begin(), scales.end(), other.scales.begin(), sameName);
}

std::vector<double> CharmmBondedForce::getPartEnergies(OpenMM::Context& context) const {
    OpenMM::System system;
    CharmmBondedForce* probe = copyFromContext(context);
    system.addForce(probe);
    for (int i = 0; i < context.getSystem().getNumParticles(); i++)
        system.addParticle(1.0);

    // The derivative with respect to a part's own scale is the unscaled energy of that part.
    std::vector<double> energies;
    probe->derivatives.clear();
    for (Scale& scale : probe->scales) {
        energies.push_back(scale.name.empty() ? 1.0 : std::pow(context.getParameter(scale.name), scale.power));
        scale.power = 1;
        scale.name = "part" + std::to_string(energies.size());
        probe->derivatives.push_back(scale.name);
    }

    const OpenMM::State state = context.getState(OpenMM::State::Positions);
    OpenMM::Vec3 a, b, c;
    state.getPeriodicBoxVectors(a, b, c);
    system.setDefaultPeriodicBoxVectors(a, b, c);
    OpenMM::VerletIntegrator integrator(1.0);
    OpenMM::Context reference(system, integrator, OpenMM::Platform::getPlatformByName("Reference"));
    reference.setPositions(state.getPositions());
    const OpenMM::State result = reference.getState(OpenMM::State::ParameterDerivatives);
    for (int part = 0; part < getNumParts(); part++)
        energies[part] *= result.getEnergyParameterDerivatives().at(probe->scales[part].name);
    return energies;
}

std::map<std::string, double> getScaleDefaults(const CharmmBondedForce& force) {
    const Check check(force.getClassName());
    std::map<std::string, double> defaults;
    for (int part = 0; part < force.getNumParts(); part++) {
        const std::string& name = force.getScaleParameter(part);
        const double value = force.getScaleParameterDefaultValue(part);
        if (!name.empty() && defaults.emplace(name, value).first->second != value)
            check.fail("the scale parameter '", name, "' has two different default values");
    }
    for (int i = 0; i < force.getNumEnergyParameterDerivatives(); i++) {
        const std::string& name = force.getEnergyParameterDerivativeName(i);
        if (defaults.count(name) == 0)
            check.fail("a derivative is requested for '", name, "', which is not a scale parameter of this force");
    }
    return defaults;
}

} // namespace CharmmPlugin
