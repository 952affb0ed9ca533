%module(package="openmmcharmm", docstring="The plugin's Force classes.") forces

%{
#include "Conversions.h"
#include "Copies.h"
#include "EwaldArrays.h"
#include "OpenMMCharmm.h"
using namespace CharmmPlugin;
%}

%pythoncode %{
from openmmcharmm.wrapping import bulk_methods as _bulk, python_types as _types
%}

#define OPENMM_EXPORT
%import(module="openmm") "openmm/Force.h"
%include "typemaps.i"

// Gives a class cast(), isinstance(), pickling and copying.
%define %force(NAME)
%feature("notabstract") CharmmPlugin::NAME;
%newobject CharmmPlugin::NAME::_clone;
%extend CharmmPlugin::NAME {
    static NAME* _downcast(OpenMM::Force& force) { return dynamic_cast<NAME*>(&force); }
    NAME* _clone() const { return new NAME(*$self); }
    void _assign(const NAME& other) { *$self = other; }
    %pythoncode %{
        cast = classmethod(_types.cast)
        isinstance = classmethod(_types.is_instance)
        __getstate__ = _types.get_state
        __setstate__ = _types.set_state
        __copy__ = _types.copy_force
    %}
}
%enddef

namespace OpenMM {
class System;
}
%rename(_copyAllButForces) CharmmPlugin::python::copyAllButForces;
%rename(_functionOf) CharmmPlugin::python::functionOf;
%rename(_directEwald) CharmmPlugin::python::directEwald;
namespace CharmmPlugin::python {
void copyAllButForces(const OpenMM::System& source, OpenMM::System& target);
PyObject* functionOf(const OpenMM::Force& force);
PyObject* directEwald(PyObject* positions, PyObject* box, PyObject* charges, PyObject* exclusions, double alpha,
                      double cutoff);
}

%include "openmmcharmm/CharmmForce.h"

%quantity(defaultValue, number)
%include "openmmcharmm/CharmmBondedForce.h"

%force(CharmmAngleForce)
%quantity(k, angle_stiffness)
%quantity(theta0, angle)
%quantity(kUB, bond_stiffness)
%quantity(rUB, length)
%extend CharmmPlugin::CharmmAngleForce {
    %pythoncode %{
        addAngleTypes = _bulk.addAngleTypes
        addAngles = _bulk.addAngles
    %}
}
%include "openmmcharmm/CharmmAngleForce.h"

%force(CharmmDihedralForce)
%quantity(k, energy)
%quantity(phase, angle)
%quantity(weight, number)
%quantity(chargeProd, charge_product)
%quantity(sigma, length)
%quantity(epsilon, energy)
%quantity(constant, coulomb_constant)
%quantity(getCoulombConstant, coulomb_constant)
%quantity(distance, length)
%quantity(getLJSwitchingDistance, length)
%quantity(getLJCutoffDistance, length)
%quantity(getCoulombCutoffDistance, length)
%extend CharmmPlugin::CharmmDihedralForce {
    %pythoncode %{
        addDihedralTypes = _bulk.addDihedralTypes
        addDihedrals = _bulk.addDihedrals
    %}
}
%include "openmmcharmm/CharmmDihedralForce.h"

%quantity(getSwitchingDistance, length)
%quantity(getCutoffDistance, length)
%extend CharmmPlugin::CharmmNonbondedForce {
    %pythoncode %{
        addExclusions = _bulk.addExclusions
    %}
}
%include "openmmcharmm/CharmmNonbondedForce.h"

%force(CharmmLennardJonesForce)
%extend CharmmPlugin::CharmmLennardJonesForce {
    %pythoncode %{
        addAtomTypes = _bulk.addAtomTypes
        addTypePairs = _bulk.addTypePairs
        addParticles = _bulk.addParticles
    %}
}
%include "openmmcharmm/CharmmLennardJonesForce.h"

%force(CharmmCoulombForce)
%quantity(charge, charge)
%quantity(getParticleParameters, charge)
%extend CharmmPlugin::CharmmCoulombForce {
    %pythoncode %{
        addParticles = _bulk.addChargedParticles
    %}
}
%include "openmmcharmm/CharmmCoulombForce.h"

%pythoncode %{
_types.teach_openmm([CharmmAngleForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce])
%}
