#include "ForceProxy.h"

namespace CharmmPlugin {

void write(const CharmmCoulombForce& force, OpenMM::SerializationNode& node) {
    node.setIntProperty("coulombMethod", force.getCoulombMethod())
        .setDoubleProperty("coulombConstant", force.getCoulombConstant())
        .setBoolProperty("distanceDielectric", force.getUseDistanceDielectric());
    auto& particles = node.createChildNode("Particles");
    for (const double charge : force.getCharges())
        particles.createChildNode("Particle").setDoubleProperty("q", charge);
    write(static_cast<const CharmmNonbondedForce&>(force), node);
}

void read(CharmmCoulombForce& force, const NodeReader& node) {
    force.setCoulombMethod(node.integer("coulombMethod"));
    force.setCoulombConstant(node.real("coulombConstant"));
    force.setUseDistanceDielectric(node.flag("distanceDielectric"));
    for (const auto& particle : node.list("Particles"))
        force.addParticle(particle.real("q"));
    read(static_cast<CharmmNonbondedForce&>(force), node);
}

} // namespace CharmmPlugin
