#include "ForceProxy.h"

namespace CharmmPlugin {

void write(const CharmmDihedralForce& force, OpenMM::SerializationNode& node) {
    write(static_cast<const CharmmBondedForce&>(force), node);
    node.setDoubleProperty("coulombConstant", force.getCoulombConstant())
        .setIntProperty("ljMethod", force.getLJMethod())
        .setDoubleProperty("ljSwitchingDistance", force.getLJSwitchingDistance())
        .setDoubleProperty("ljCutoffDistance", force.getLJCutoffDistance())
        .setIntProperty("coulombMethod", force.getCoulombMethod())
        .setDoubleProperty("coulombCutoffDistance", force.getCoulombCutoffDistance());
    auto& types = node.createChildNode("DihedralTypes");
    for (const auto& type : force.getTypes())
        types.createChildNode("DihedralType")
            .setDoubleProperty("k", type.k)
            .setIntProperty("periodicity", type.periodicity)
            .setDoubleProperty("phase", type.phase)
            .setDoubleProperty("weight", type.weight);
    auto& terms = node.createChildNode("Dihedrals");
    for (const auto& term : force.getTerms())
        terms.createChildNode("Dihedral")
            .setIntProperty("p1", term.particles[0])
            .setIntProperty("p2", term.particles[1])
            .setIntProperty("p3", term.particles[2])
            .setIntProperty("p4", term.particles[3])
            .setIntProperty("t", term.type)
            .setDoubleProperty("q", term.chargeProd)
            .setDoubleProperty("sig", term.sigma)
            .setDoubleProperty("eps", term.epsilon);
}

void read(CharmmDihedralForce& force, const NodeReader& node) {
    read(static_cast<CharmmBondedForce&>(force), node);
    force.setCoulombConstant(node.real("coulombConstant"));
    force.setLJMethod(node.integer("ljMethod"));
    force.setLJSwitchingDistance(node.real("ljSwitchingDistance"));
    force.setLJCutoffDistance(node.real("ljCutoffDistance"));
    force.setCoulombMethod(node.integer("coulombMethod"));
    force.setCoulombCutoffDistance(node.real("coulombCutoffDistance"));
    for (const auto& type : node.list("DihedralTypes"))
        force.addDihedralType(type.real("k"), type.integer("periodicity"), type.real("phase"), type.real("weight"));
    for (const auto& term : node.list("Dihedrals"))
        force.addDihedral(term.integer("p1"), term.integer("p2"), term.integer("p3"), term.integer("p4"),
                          term.integer("t"), term.real("q"), term.real("sig"), term.real("eps"));
}

} // namespace CharmmPlugin
