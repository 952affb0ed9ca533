%module(package="openmmcharmm", docstring="The plugin's Force classes.") forces

%{
#include "Conversions.h"
#include "Copies.h"
#include "EwaldArrays.h"
#include "OpenMMCharmm.h"
#include "TermArrays.h"
#include "Watch.h"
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
    NAME* _clone() const {
        NAME* copy = new NAME(*$self);
        copy->firstContextObserver = nullptr;
        return copy;
    }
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
// The functions that serve the package's own modules get an underscore.
%rename("_%s", %$isfunction, %$not %$ismember) "";
namespace CharmmPlugin::python {
std::string emptiedContainer(const OpenMM::Force& container);
std::string mangledClassOf(const OpenMM::Force& force);
PyObject* constraintRows(const OpenMM::System& system);
PyObject* termRows(const OpenMM::Force& force);
PyObject* particleRows(const OpenMM::Force& force);
bool holdsReplacingForce(const OpenMM::System& system);
void markAsFresh(const OpenMM::System& system);
void reportFirstContext(const OpenMM::System& system);
void copyAllButForces(const OpenMM::System& source, OpenMM::System& target);
PyObject* functionOf(const OpenMM::Force& force);
PyObject* directEwald(PyObject* positions, PyObject* box, PyObject* charges, PyObject* exclusions, double alpha,
                      double cutoff);
PyObject* pairShares(const OpenMM::Force& force, PyObject* positions, PyObject* box, PyObject* sides, double coupling,
                     double alpha, double dielectric, bool hasPeriodicExclusions);
double lambdaSlope(const OpenMM::Force& force, PyObject* positions, PyObject* box, double coupling, double alpha,
                   double dielectric, bool hasPeriodicExclusions);
PyObject* spread(PyObject* fractions, PyObject* values, int nx, int ny, int nz, int order);
PyObject* interpolate(PyObject* fractions, PyObject* mesh, int nx, int ny, int nz, int order);
}
%rename("%s", %$isfunction, %$not %$ismember) "";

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
%quantity(alpha, inverse_length)
%quantity(tolerance, number)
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
