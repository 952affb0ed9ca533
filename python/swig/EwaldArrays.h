#pragma once

// The sums that need no Context, for the bytes of NumPy arrays.

#include "openmm/OpenMMException.h"
#include "openmmcharmm/internal/DirectEwald.h"
#include "openmmcharmm/internal/PairShares.h"
#include "openmmcharmm/internal/SplineMesh.h"
#include <Python.h>
#include <cstring>
#include <memory>

namespace CharmmPlugin::python {

template <class Item>
std::vector<Item> itemsOf(PyObject* bytes) {
    if (!PyBytes_Check(bytes))
        throw OpenMM::OpenMMException("Ewald sum: an array must be given as bytes");
    std::vector<Item> items(PyBytes_GET_SIZE(bytes) / sizeof(Item));
    if (!items.empty())
        std::memcpy(items.data(), PyBytes_AS_STRING(bytes), items.size() * sizeof(Item));
    return items;
}

/** Returns the energy, and the bytes of the forces. */
inline PyObject* directEwald(PyObject* positions, PyObject* box, PyObject* charges, PyObject* exclusions, double alpha,
                             double cutoff) {
    using OpenMM::Vec3;
    const auto places = itemsOf<Vec3>(positions), vectors = itemsOf<Vec3>(box);
    const auto values = itemsOf<double>(charges);
    if (vectors.size() != 3 || values.size() != places.size())
        throw OpenMM::OpenMMException("Ewald sum: it takes three box vectors, and a charge for each position");
    std::vector<Vec3> forces;
    const double energy = computeDirectEwald(places, vectors.data(), values, itemsOf<std::array<int, 2>>(exclusions),
                                             alpha, cutoff, forces);
    const auto size = static_cast<Py_ssize_t>(forces.size() * sizeof(Vec3));
    return Py_BuildValue("dN", energy, PyBytes_FromStringAndSize(reinterpret_cast<const char*>(forces.data()), size));
}

/** Other threads run meanwhile, so `work` touches no Python object. */
template <class Work>
PyObject* bytesFrom(const Work& work) {
    std::vector<double> values;
    {
        const std::unique_ptr<PyThreadState, void (*)(PyThreadState*)> paused(PyEval_SaveThread(),
                                                                              PyEval_RestoreThread);
        values = work();
    }
    return PyBytes_FromStringAndSize(reinterpret_cast<const char*>(values.data()),
                                     static_cast<Py_ssize_t>(values.size() * sizeof(double)));
}

/** `alpha` is that of the force's Ewald sum, or 0. The last two are for a CharmmCoulombForce. */
inline PyObject* pairShares(const OpenMM::Force& force, PyObject* positions, PyObject* box, PyObject* sides,
                            double lambda, double alpha, double dielectric, bool hasPeriodicExclusions) {
    const Snapshot snapshot{itemsOf<OpenMM::Vec3>(positions), itemsOf<std::array<OpenMM::Vec3, 3>>(box).at(0),
                            itemsOf<char>(sides), lambda};
    return bytesFrom([&] {
        if (const auto* coulomb = dynamic_cast<const CharmmCoulombForce*>(&force))
            return getPairShares(*coulomb, snapshot, {alpha, dielectric, hasPeriodicExclusions});
        return getPairShares(dynamic_cast<const CharmmLennardJonesForce&>(force), snapshot, alpha);
    });
}

inline double lambdaSlope(const OpenMM::Force& force, PyObject* positions, PyObject* box, double lambda, double alpha,
                          double dielectric, bool hasPeriodicExclusions) {
    const Snapshot snapshot{
        itemsOf<OpenMM::Vec3>(positions), itemsOf<std::array<OpenMM::Vec3, 3>>(box).at(0), {}, lambda};
    if (const auto* coulomb = dynamic_cast<const CharmmCoulombForce*>(&force))
        return getLambdaSlope(*coulomb, snapshot, {alpha, dielectric, hasPeriodicExclusions});
    return getLambdaSlope(dynamic_cast<const CharmmLennardJonesForce&>(force), snapshot, alpha);
}

inline PyObject* spread(PyObject* fractions, PyObject* values, int nx, int ny, int nz, int order) {
    return bytesFrom([&, places = itemsOf<OpenMM::Vec3>(fractions), charges = itemsOf<double>(values)] {
        return SplineMesh({nx, ny, nz}, order).spread(places, charges);
    });
}

inline PyObject* interpolate(PyObject* fractions, PyObject* mesh, int nx, int ny, int nz, int order) {
    return bytesFrom([&, places = itemsOf<OpenMM::Vec3>(fractions), points = itemsOf<double>(mesh)] {
        return SplineMesh({nx, ny, nz}, order).interpolate(places, points);
    });
}

} // namespace CharmmPlugin::python
