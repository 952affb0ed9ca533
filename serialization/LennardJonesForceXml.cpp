#include "ForceProxy.h"

namespace CharmmPlugin {

void write(const CharmmLennardJonesForce& force, OpenMM::SerializationNode& node) {
    node.setIntProperty("method", force.getNonbondedMethod())
        .setIntProperty("ljMethod", force.getLJMethod())
        .setDoubleProperty("switchingDistance", force.getSwitchingDistance())
        .setDoubleProperty("cutoff", force.getCutoffDistance())
        .setBoolProperty("dispersionCorrection", force.getUseDispersionCorrection());
    auto& types = node.createChildNode("AtomTypes");
    for (const auto& type : force.getTypes())
        types.createChildNode("AtomType").setDoubleProperty("sig", type.sigma).setDoubleProperty("eps", type.epsilon);
    auto& pairs = node.createChildNode("TypePairs");
    for (const auto& pair : force.getTypePairs())
        pairs.createChildNode("TypePair")
            .setIntProperty("t1", pair.type1)
            .setIntProperty("t2", pair.type2)
            .setDoubleProperty("sig", pair.parameters.sigma)
            .setDoubleProperty("eps", pair.parameters.epsilon);
    auto& particles = node.createChildNode("Particles");
    for (const int type : force.getParticleTypes())
        particles.createChildNode("Particle").setIntProperty("t", type);
    auto& exclusions = node.createChildNode("Exclusions");
    for (const auto [first, second] : force.getExclusions())
        exclusions.createChildNode("Exclusion").setIntProperty("p1", first).setIntProperty("p2", second);
}

void read(CharmmLennardJonesForce& force, const NodeReader& node) {
    force.setNonbondedMethod(node.integer("method"));
    force.setLJMethod(node.integer("ljMethod"));
    force.setSwitchingDistance(node.real("switchingDistance"));
    force.setCutoffDistance(node.real("cutoff"));
    force.setUseDispersionCorrection(node.flag("dispersionCorrection"));
    for (const auto& type : node.list("AtomTypes"))
        force.addAtomType(type.real("sig"), type.real("eps"));
    for (const auto& pair : node.list("TypePairs"))
        force.addTypePair(pair.integer("t1"), pair.integer("t2"), pair.real("sig"), pair.real("eps"));
    for (const auto& particle : node.list("Particles"))
        force.addParticle(particle.integer("t"));
    for (const auto& exclusion : node.list("Exclusions"))
        force.addExclusion(exclusion.integer("p1"), exclusion.integer("p2"));
}

} // namespace CharmmPlugin
