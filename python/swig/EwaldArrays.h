#pragma once

// computeDirectEwald() for the bytes of NumPy arrays.

#include "openmm/OpenMMException.h"
#include "openmmcharmm/internal/DirectEwald.h"
#include <Python.h>
#include <cstring>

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

} // namespace CharmmPlugin::python
