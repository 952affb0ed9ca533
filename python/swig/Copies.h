#pragma once

// What it takes to copy a System and its forces where OpenMM cannot.

#include "openmm/OpenMMException.h"
#include "openmm/PythonForce.h"
#include "openmm/System.h"
#include "openmm/VirtualSite.h"
#include "openmm/serialization/XmlSerializer.h"
#include <Python.h>
#include <cstring>
#include <memory>
#include <sstream>
#include <typeinfo>

namespace CharmmPlugin::python {

template <class Site, class... Others>
OpenMM::VirtualSite* copySite(const OpenMM::VirtualSite& site) {
    if (typeid(site) == typeid(Site))
        return new Site(static_cast<const Site&>(site));
    if constexpr (sizeof...(Others) > 0)
        return copySite<Others...>(site);
    throw OpenMM::OpenMMException("the System has a virtual site of an unknown class");
}

/** Give an empty System the particles, virtual sites, constraints and box of another. */
inline void copyAllButForces(const OpenMM::System& from, OpenMM::System& to) {
    using namespace OpenMM;
    for (int i = 0; i < from.getNumParticles(); i++)
        to.addParticle(from.getParticleMass(i));
    for (int i = 0; i < from.getNumParticles(); i++)
        if (from.isVirtualSite(i))
            to.setVirtualSite(i, copySite<TwoParticleAverageSite, ThreeParticleAverageSite, OutOfPlaneSite,
                                          LocalCoordinatesSite, SymmetrySite>(from.getVirtualSite(i)));
    for (int i = 0; i < from.getNumConstraints(); i++) {
        int first = 0, second = 0;
        double distance = 0;
        from.getConstraintParameters(i, first, second, distance);
        to.addConstraint(first, second, distance);
    }
    Vec3 a, b, c;
    from.getDefaultPeriodicBoxVectors(a, b, c);
    to.setDefaultPeriodicBoxVectors(a, b, c);
}

/** The XML of an ATMForce or a CustomCVForce without the forces in it, which neither has a way to remove. */
inline std::string emptiedContainer(const OpenMM::Force& container) {
    const auto& proxy = OpenMM::SerializationProxy::getProxy(typeid(container));
    OpenMM::SerializationNode node;
    proxy.serialize(&container, node);
    for (OpenMM::SerializationNode& child : node.getChildren())
        if (child.getName() == "Forces" || child.getName() == "CollectiveVariables")
            child.getChildren().clear();
    const std::unique_ptr<OpenMM::Force> emptied(static_cast<OpenMM::Force*>(proxy.deserialize(node)));
    std::ostringstream xml;
    OpenMM::XmlSerializer::serialize(emptied.get(), "Force", xml);
    return xml.str();
}

/** The C++ class as the compiler spells it. Python sees another plugin's subclass of a force as that force. */
inline std::string mangledClassOf(const OpenMM::Force& force) {
    return typeid(force).name();
}

/**
 * The function of a PythonForce, or None for any other force. OpenMM has no getter for it, and keeps it as the one
 * member of a class that only its Python module defines. A build serves one minor version, and the tests hold it to
 * this.
 */
inline PyObject* functionOf(const OpenMM::Force& force) {
    struct Layout : OpenMM::PythonForceComputation {
        PyObject* function;
    };
    if (const auto* owner = dynamic_cast<const OpenMM::PythonForce*>(&force)) {
        const OpenMM::PythonForceComputation& computation = owner->getComputation();
        if (std::strcmp(typeid(computation).name(), "N6OpenMM18ComputationWrapperE") == 0)
            return Py_NewRef(reinterpret_cast<const Layout&>(computation).function);
    }
    Py_RETURN_NONE;
}

} // namespace CharmmPlugin::python
