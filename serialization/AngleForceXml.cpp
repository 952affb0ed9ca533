#include "ForceProxy.h"

namespace CharmmPlugin {

void write(const CharmmAngleForce& force, OpenMM::SerializationNode& node) {
    write(static_cast<const CharmmBondedForce&>(force), node);
    auto& types = node.createChildNode("AngleTypes");
    for (const auto& type : force.getTypes())
        types.createChildNode("AngleType")
            .setDoubleProperty("k", type.k)
            .setDoubleProperty("theta0", type.theta0)
            .setDoubleProperty("kUB", type.kUB)
            .setDoubleProperty("rUB", type.rUB);
    auto& terms = node.createChildNode("Angles");
    for (const auto& term : force.getTerms())
        terms.createChildNode("Angle")
            .setIntProperty("p1", term.particles[0])
            .setIntProperty("p2", term.particles[1])
            .setIntProperty("p3", term.particles[2])
            .setIntProperty("t", term.type);
}

void read(CharmmAngleForce& force, const NodeReader& node) {
    read(static_cast<CharmmBondedForce&>(force), node);
    for (const auto& type : node.list("AngleTypes"))
        force.addAngleType(type.real("k"), type.real("theta0"), type.real("kUB"), type.real("rUB"));
    for (const auto& term : node.list("Angles"))
        force.addAngle(term.integer("p1"), term.integer("p2"), term.integer("p3"), term.integer("t"));
}

} // namespace CharmmPlugin
