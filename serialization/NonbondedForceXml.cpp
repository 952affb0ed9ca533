#include "ForceProxy.h"

namespace CharmmPlugin {

void write(const CharmmNonbondedForce& force, OpenMM::SerializationNode& node) {
    node.setIntProperty("method", force.getNonbondedMethod())
        .setDoubleProperty("switchingDistance", force.getSwitchingDistance())
        .setDoubleProperty("cutoff", force.getCutoffDistance())
        .setStringProperty("alchemicalParameter", force.getAlchemicalParameter())
        .setDoubleProperty("defaultLambda",
                           force.getNumGlobalParameters() > 0 ? force.getGlobalParameterDefaultValue(0) : 1);
    auto& exclusions = node.createChildNode("Exclusions");
    for (const auto [first, second] : force.getExclusions())
        exclusions.createChildNode("Exclusion").setIntProperty("p1", first).setIntProperty("p2", second);
    auto& alchemical = node.createChildNode("AlchemicalParticles");
    for (const int particle : force.getAlchemicalParticles())
        alchemical.createChildNode("Particle").setIntProperty("p", particle);
}

void read(CharmmNonbondedForce& force, const NodeReader& node) {
    force.setNonbondedMethod(node.integer("method"));
    force.setSwitchingDistance(node.real("switchingDistance"));
    force.setCutoffDistance(node.real("cutoff"));
    for (const auto& exclusion : node.list("Exclusions"))
        force.addExclusion(exclusion.integer("p1"), exclusion.integer("p2"));
    if (node.integer("version") < 2)
        return;
    force.setAlchemicalParameter(node.text("alchemicalParameter"), node.real("defaultLambda"));
    for (const auto& particle : node.list("AlchemicalParticles"))
        force.addAlchemicalParticle(particle.integer("p"));
}

} // namespace CharmmPlugin
