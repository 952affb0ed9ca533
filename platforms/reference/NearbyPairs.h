#pragma once

#include "HostContext.h"
#include "openmm/OpenMMException.h"
#include "openmmcharmm/CharmmNonbondedForce.h"
#include <array>
#include <map>
#include <set>

namespace CharmmPlugin {

/** A cell list. OpenMM's own misses pairs in some tilted boxes, and those of a particle on a face of the box. */
class NearbyPairs {
public:
    NearbyPairs(const HostContext& host, const CharmmNonbondedForce& force)
        : host(host), cutoff(force.getReach()), className(force.getClassName()) {
        const OpenMM::Vec3* box = host.data.periodicBoxVectors;
        for (int axis = 0; axis < 3; axis++) {
            if (host.periodic) {
                const OpenMM::Vec3 face = box[(axis + 1) % 3].cross(box[(axis + 2) % 3]);
                const double volume = face.dot(box[axis]);
                counts[axis] = std::max(1.0, std::floor(volume / std::sqrt(face.dot(face)) / cutoff));
                cellsPerLength[axis] = face * (counts[axis] / volume);
            } else {
                cellsPerLength[axis][axis] = 1 / cutoff;
            }
        }
        for (int i = 0; i < static_cast<int>(host.data.positions->size()); i++)
            cells[cellOf((*host.data.positions)[i])].push_back(i);
    }

    /** Call visit(i, j) once for each pair that is nearer than the cutoff. */
    template <class Visit>
    void forEach(const Visit& visit) const {
        for (const auto& [cell, members] : cells)
            for (const auto* others : cellsAround(cell))
                for (const int i : members)
                    for (const int j : *others)
                        if (i < j && isNear(host.between(i, j)))
                            visit(i, j);
    }

private:
    using Cell = std::array<double, 3>;

    bool isNear(const Vector& d) const { return dot(d, d) < cutoff * cutoff; }

    Cell wrapped(Cell cell) const {
        for (int axis = 0; axis < 3 && host.periodic; axis++)
            cell[axis] -= counts[axis] * std::floor(cell[axis] / counts[axis]);
        return cell;
    }

    Cell cellOf(const OpenMM::Vec3& position) const {
        if (!std::isfinite(position.dot(position)))
            throw OpenMM::OpenMMException(className + ": a particle coordinate is NaN or infinite");
        const auto along = [&](int axis) { return std::floor(position.dot(cellsPerLength[axis])); };
        return wrapped({along(0), along(1), along(2)});
    }

    std::vector<const std::vector<int>*> cellsAround(const Cell& centre) const {
        std::set<Cell> distinct;
        for (const double x : {-1, 0, 1})
            for (const double y : {-1, 0, 1})
                for (const double z : {-1, 0, 1})
                    distinct.insert(wrapped({centre[0] + x, centre[1] + y, centre[2] + z}));
        std::vector<const std::vector<int>*> found;
        for (const Cell& cell : distinct)
            if (const auto entry = cells.find(cell); entry != cells.end())
                found.push_back(&entry->second);
        return found;
    }

    const HostContext& host;
    const double cutoff;
    const std::string className;
    Cell counts{};
    std::array<OpenMM::Vec3, 3> cellsPerLength;
    std::map<Cell, std::vector<int>> cells;
};

} // namespace CharmmPlugin
