#include "ForceProxy.h"

namespace CharmmPlugin {

void write(const CharmmLennardJonesForce& force, OpenMM::SerializationNode& node) {
    node.setIntProperty("ljMethod", force.getLJMethod())
        .setBoolProperty("dispersionCorrection", force.getUseDispersionCorrection())
        .setBoolProperty("annihilateSterics", force.getAnnihilateSterics())
        .setBoolProperty("softCore", force.getUseSoftCore())
        .setDoubleProperty("ewaldTolerance", force.getEwaldErrorTolerance());
    double alpha;
    int nx, ny, nz;
    force.getPMEParameters(alpha, nx, ny, nz);
    node.setDoubleProperty("alpha", alpha).setIntProperty("nx", nx).setIntProperty("ny", ny).setIntProperty("nz", nz);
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
    write(static_cast<const CharmmNonbondedForce&>(force), node);
}

void read(CharmmLennardJonesForce& force, const NodeReader& node) {
    force.setLJMethod(node.integer("ljMethod"));
    force.setUseDispersionCorrection(node.flag("dispersionCorrection"));
    force.setAnnihilateSterics(node.integer("version") >= 2 && node.flag("annihilateSterics"));
    if (node.integer("version") >= 3) {
        force.setUseSoftCore(node.flag("softCore"));
        force.setEwaldErrorTolerance(node.real("ewaldTolerance"));
        force.setPMEParameters(node.real("alpha"), node.integer("nx"), node.integer("ny"), node.integer("nz"));
    }
    for (const auto& type : node.list("AtomTypes"))
        force.addAtomType(type.real("sig"), type.real("eps"));
    for (const auto& pair : node.list("TypePairs"))
        force.addTypePair(pair.integer("t1"), pair.integer("t2"), pair.real("sig"), pair.real("eps"));
    for (const auto& particle : node.list("Particles"))
        force.addParticle(particle.integer("t"));
    read(static_cast<CharmmNonbondedForce&>(force), node);
}

} // namespace CharmmPlugin
