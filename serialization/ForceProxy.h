#pragma once

#include "NodeReader.h"
#include "OpenMMCharmm.h"
#include "openmm/serialization/SerializationProxy.h"
#include <memory>

namespace CharmmPlugin {

/** Raise this when a force gains or changes a field, keep reading older versions, and add samples to tests/formats. */
constexpr int FormatVersion = 3;

void write(const CharmmBondedForce& force, OpenMM::SerializationNode& node);
void read(CharmmBondedForce& force, const NodeReader& node);
void write(const CharmmAngleForce& force, OpenMM::SerializationNode& node);
void read(CharmmAngleForce& force, const NodeReader& node);
void write(const CharmmDihedralForce& force, OpenMM::SerializationNode& node);
void read(CharmmDihedralForce& force, const NodeReader& node);
void write(const CharmmNonbondedForce& force, OpenMM::SerializationNode& node);
void read(CharmmNonbondedForce& force, const NodeReader& node);
void write(const CharmmCoulombForce& force, OpenMM::SerializationNode& node);
void read(CharmmCoulombForce& force, const NodeReader& node);
void write(const CharmmLennardJonesForce& force, OpenMM::SerializationNode& node);
void read(CharmmLennardJonesForce& force, const NodeReader& node);

/** Stores the format version and what every Force has, and leaves the rest to write() and read(). */
template <class ForceType>
class ForceProxy : public OpenMM::SerializationProxy {
public:
    using SerializationProxy::SerializationProxy;

    void serialize(const void* object, OpenMM::SerializationNode& node) const override {
        const auto& force = *static_cast<const ForceType*>(object);
        node.setIntProperty("version", FormatVersion)
            .setIntProperty("forceGroup", force.getForceGroup())
            .setStringProperty("name", force.getName())
            .setBoolProperty("replacesStandardForces", force.getReplacesStandardForces())
            .setBoolProperty("useOpenMMKernels", force.getUseOpenMMKernels());
        write(force, node);
    }

    void* deserialize(const OpenMM::SerializationNode& node) const override {
        const NodeReader reader(getTypeName(), node);
        const int version = reader.integer("version");
        if (version < 1 || version > FormatVersion)
            throw OpenMM::OpenMMException(getTypeName() + ": unsupported format version " + std::to_string(version) +
                                          ". This release reads up to version " + std::to_string(FormatVersion) +
                                          "; upgrade openmm-charmm to read newer files.");
        auto force = std::make_unique<ForceType>();
        force->setForceGroup(reader.integer("forceGroup"));
        force->setName(reader.text("name"));
        force->setReplacesStandardForces(version >= 2 && reader.flag("replacesStandardForces"));
        force->setUseOpenMMKernels(version >= 3 && reader.flag("useOpenMMKernels"));
        read(*force, reader);
        return force.release();
    }
};

} // namespace CharmmPlugin
