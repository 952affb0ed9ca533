#pragma once

// What it takes to copy a System when OpenMM cannot, because one of its forces cannot be serialized.

#include "openmm/OpenMMException.h"
#include "openmm/PythonForce.h"
#include "openmm/System.h"
#include "openmm/VirtualSite.h"
#include <Python.h>
#include <cstring>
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
