#pragma once

// The terms of OpenMM's forces as the bytes of an array of doubles, with a row for each. OpenMM's Python getters attach
// units, which takes a hundred times as long.

#include "OpenMM.h"
#include "OpenMMCharmm.h"
#include <Python.h>

namespace CharmmPlugin::python {

class TermRows {
public:
    int p[4] = {};
    double x[7] = {};
    std::vector<double> custom;

    /** read(index) fills p, x and custom, of which a row takes so many. */
    template <class Read>
    PyObject* bytes(int numRows, int numIntegers, int numReals, int numCustom, const Read& read) {
        std::vector<double> values;
        for (int row = 0; row < numRows; row++) {
            read(row);
            if (static_cast<int>(custom.size()) != numCustom)
                throw OpenMM::OpenMMException("term " + std::to_string(row) + " has the wrong number of parameters");
            values.insert(values.end(), p, p + numIntegers);
            values.insert(values.end(), x, x + numReals);
            values.insert(values.end(), custom.begin(), custom.end());
        }
        return PyByteArray_FromStringAndSize(reinterpret_cast<const char*>(values.data()),
                                             static_cast<Py_ssize_t>(values.size() * sizeof(double)));
    }
};

inline PyObject* constraintRows(const OpenMM::System& system) {
    TermRows r;
    return r.bytes(system.getNumConstraints(), 2, 1, 0,
                   [&](int i) { system.getConstraintParameters(i, r.p[0], r.p[1], r.x[0]); });
}

/** For a nonbonded force, the terms are its exceptions or exclusions. */
inline PyObject* termRows(const OpenMM::Force& force) {
    using namespace OpenMM;
    TermRows r;
    if (const auto* f = dynamic_cast<const HarmonicBondForce*>(&force))
        return r.bytes(f->getNumBonds(), 2, 2, 0,
                       [&](int i) { f->getBondParameters(i, r.p[0], r.p[1], r.x[0], r.x[1]); });
    if (const auto* f = dynamic_cast<const HarmonicAngleForce*>(&force))
        return r.bytes(f->getNumAngles(), 3, 2, 0,
                       [&](int i) { f->getAngleParameters(i, r.p[0], r.p[1], r.p[2], r.x[0], r.x[1]); });
    if (const auto* f = dynamic_cast<const PeriodicTorsionForce*>(&force))
        return r.bytes(f->getNumTorsions(), 4, 3, 0, [&](int i) {
            int periodicity = 0;
            f->getTorsionParameters(i, r.p[0], r.p[1], r.p[2], r.p[3], periodicity, r.x[1], r.x[2]);
            r.x[0] = periodicity;
        });
    if (const auto* f = dynamic_cast<const CustomBondForce*>(&force))
        return r.bytes(f->getNumBonds(), 2, 0, f->getNumPerBondParameters(),
                       [&](int i) { f->getBondParameters(i, r.p[0], r.p[1], r.custom); });
    if (const auto* f = dynamic_cast<const NonbondedForce*>(&force))
        return r.bytes(f->getNumExceptions(), 2, 3, 0,
                       [&](int i) { f->getExceptionParameters(i, r.p[0], r.p[1], r.x[0], r.x[1], r.x[2]); });
    if (const auto* f = dynamic_cast<const CustomNonbondedForce*>(&force))
        return r.bytes(f->getNumExclusions(), 2, 0, 0, [&](int i) { f->getExclusionParticles(i, r.p[0], r.p[1]); });
    if (const auto* f = dynamic_cast<const CustomAngleForce*>(&force))
        return r.bytes(f->getNumAngles(), 3, 0, f->getNumPerAngleParameters(),
                       [&](int i) { f->getAngleParameters(i, r.p[0], r.p[1], r.p[2], r.custom); });
    if (const auto* f = dynamic_cast<const CustomTorsionForce*>(&force))
        return r.bytes(f->getNumTorsions(), 4, 0, f->getNumPerTorsionParameters(),
                       [&](int i) { f->getTorsionParameters(i, r.p[0], r.p[1], r.p[2], r.p[3], r.custom); });
    // Each term of the plugin's forces has the values of its type, and then its own.
    if (const auto* f = dynamic_cast<const CharmmAngleForce*>(&force))
        return r.bytes(f->getNumAngles(), 3, 4, 0, [&](int i) {
            int type = 0;
            f->getAngleParameters(i, r.p[0], r.p[1], r.p[2], type);
            f->getAngleTypeParameters(type, r.x[0], r.x[1], r.x[2], r.x[3]);
        });
    if (const auto* f = dynamic_cast<const CharmmDihedralForce*>(&force))
        return r.bytes(f->getNumDihedrals(), 4, 7, 0, [&](int i) {
            int type = 0, periodicity = 0;
            f->getDihedralParameters(i, r.p[0], r.p[1], r.p[2], r.p[3], type, r.x[4], r.x[5], r.x[6]);
            f->getDihedralTypeParameters(type, r.x[0], periodicity, r.x[2], r.x[3]);
            r.x[1] = periodicity;
        });
    throw OpenMMException("the terms of " + force.getName() + " cannot be read as an array");
}

inline PyObject* particleRows(const OpenMM::Force& force) {
    using namespace OpenMM;
    TermRows r;
    if (const auto* f = dynamic_cast<const NonbondedForce*>(&force))
        return r.bytes(f->getNumParticles(), 0, 3, 0,
                       [&](int i) { f->getParticleParameters(i, r.x[0], r.x[1], r.x[2]); });
    if (const auto* f = dynamic_cast<const CustomNonbondedForce*>(&force))
        return r.bytes(f->getNumParticles(), 0, 0, f->getNumPerParticleParameters(),
                       [&](int i) { f->getParticleParameters(i, r.custom); });
    if (const auto* f = dynamic_cast<const CharmmLennardJonesForce*>(&force))
        return r.bytes(f->getNumParticles(), 0, 2, 0,
                       [&](int i) { f->getAtomTypeParameters(f->getParticleParameters(i), r.x[0], r.x[1]); });
    throw OpenMMException("the particles of " + force.getName() + " cannot be read as an array");
}

} // namespace CharmmPlugin::python
