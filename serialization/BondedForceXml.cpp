#include "ForceProxy.h"

namespace CharmmPlugin {

void write(const CharmmBondedForce& force, OpenMM::SerializationNode& node) {
    node.setBoolProperty("usesPeriodic", force.usesPeriodicBoundaryConditions());
    auto& scales = node.createChildNode("ScaleParameters");
    for (int part = 0; part < force.getNumParts(); part++)
        scales.createChildNode("Parameter")
            .setIntProperty("part", part)
            .setStringProperty("name", force.getScaleParameter(part))
            .setDoubleProperty("default", force.getScaleParameterDefaultValue(part))
            .setIntProperty("power", force.getScalePower(part));
    auto& derivatives = node.createChildNode("EnergyParameterDerivatives");
    for (int i = 0; i < force.getNumEnergyParameterDerivatives(); i++)
        derivatives.createChildNode("Parameter").setStringProperty("name", force.getEnergyParameterDerivativeName(i));
}

void read(CharmmBondedForce& force, const NodeReader& node) {
    force.setUsesPeriodicBoundaryConditions(node.flag("usesPeriodic"));
    for (const auto& scale : node.list("ScaleParameters")) {
        force.setScaleParameter(scale.integer("part"), scale.text("name"), scale.real("default"));
        force.setScalePower(scale.integer("part"), node.integer("version") >= 3 ? scale.integer("power") : 1);
    }
    for (const auto& derivative : node.list("EnergyParameterDerivatives"))
        force.addEnergyParameterDerivative(derivative.text("name"));
}

} // namespace CharmmPlugin
