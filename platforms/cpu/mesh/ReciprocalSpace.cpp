#include "ReciprocalSpace.h"
#include "openmm/reference/SimTKOpenMMRealType.h"
#include <numeric>

namespace CharmmPlugin {

namespace {

constexpr int ChunkAtoms = 512;

} // namespace

ReciprocalSpace::ReciprocalSpace(OpenMM::ContextImpl& context, double alpha, const std::array<int, 3>& leastSizes)
    : host(context, true), kernels(chooseKernels()), alpha(alpha),
      axes{{{leastSizes[0], kernels.width}, {leastSizes[1], kernels.width}, {leastSizes[2], kernels.width}}},
      influence(axes, alpha), atoms(context.getSystem().getNumParticles()),
      planeStarts((atoms.size() + ChunkAtoms - 1) / ChunkAtoms), waves(z.rowLength * y.size * x.size),
      potential(z.paddedLength * (y.size + Overhang) * x.size), sliceEnergies(influence.numSlices()) {
    const Rows<float> room(std::max(z.paddedLength * (y.size + Overhang), 2 * influence.halfLength()));
    scratches.assign(Team::sizeForPairs(context), {room, room});
}

void ReciprocalSpace::getParameters(double& usedAlpha, int& nx, int& ny, int& nz) const {
    usedAlpha = alpha;
    nx = x.size;
    ny = y.size;
    nz = z.size;
}

double ReciprocalSpace::compute(const std::vector<double>& charges, bool includeForces, bool includeEnergy,
                                Team& team) {
    if (const Cell now(true, host.data.periodicBoxVectors); !(now == cell)) {
        team.forEach(influence.numSlices(), [&](int slice, int) { influence.tabulate(slice, now); });
        cell = now;
    }
    team.forEach(planeStarts.size(), [&](int chunk, int) { placeAtoms(chunk, charges); });
    team.forEach(x.size, [&](int plane, int worker) { spreadAndTransform(plane, scratches[worker]); });
    team.forEach(influence.numSlices(), [&](int slice, int worker) {
        sliceEnergies[slice] = convolve(slice, includeForces, includeEnergy, scratches[worker]);
    });
    if (includeForces) {
        team.forEach(x.size, [&](int plane, int worker) { transformBack(plane, scratches[worker]); });
        addForces(team);
    }
    return includeEnergy ? std::accumulate(sliceEnergies.begin(), sliceEnergies.end(), ownEnergy(charges)) : 0;
}

void ReciprocalSpace::placeAtoms(int chunk, const std::vector<double>& charges) {
    const std::array<Vec3, 3> reciprocal = cell.reciprocalVectors();
    const int first = chunk * ChunkAtoms, count = std::min(ChunkAtoms, static_cast<int>(atoms.size()) - first);
    std::array<MeshAtom, ChunkAtoms> unsorted;
    std::vector<int>& starts = planeStarts[chunk];
    starts.assign(x.size + 1, 0);
    for (int n = 0; n < count; n++) {
        const Vec3 position = (*host.data.positions)[first + n];
        Cell::requireSane(position);
        MeshAtom& atom = unsorted[n];
        for (int axis = 0; axis < 3; axis++) {
            const double turns = position.dot(reciprocal[axis]);
            const double inCell = turns - static_cast<double>(static_cast<long>(turns));
            const double place = (inCell + (inCell < 0 ? 1 : 0)) * axes[axis].size;
            atom.cell[axis] = std::clamp(static_cast<int>(place), 0, axes[axis].size - 1);
            atom.fraction[axis] = static_cast<float>(place - atom.cell[axis]);
        }
        atom.charge = static_cast<float>(charges[first + n]);
        atom.index = first + n;
        starts[atom.cell[0]]++;
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (int n = 0; n < count; n++)
        atoms[first + --starts[unsorted[n].cell[0]]] = unsorted[n];
}

MeshAtoms ReciprocalSpace::atomsOf(int chunk, int firstPlane, int endPlane) const {
    const MeshAtom* first = atoms.data() + long{ChunkAtoms} * chunk;
    return {first + planeStarts[chunk][firstPlane], first + planeStarts[chunk][endPlane]};
}

void ReciprocalSpace::spreadAndTransform(int plane, Scratch& scratch) {
    float *const charges = scratch.first.data(), *const alongZ = scratch.second.data();
    const int numRows = y.size + Overhang;
    std::fill_n(charges, numRows * z.paddedLength, 0.0F);
    for (int point = 0; point < SplineOrder; point++) {
        const int source = (plane + SplineOrder * x.size - point) % x.size;
        for (int chunk = 0; chunk < static_cast<int>(planeStarts.size()); chunk++)
            kernels.spread(atomsOf(chunk, source, source + 1), point, {charges, z.paddedLength});
    }
    kernels.multiply(
        {{alongZ, z.rowLength}, {charges, z.paddedLength}, z.transform(), numRows, z.size + Overhang, z.rowLength});
    kernels.multiply({{&waves[z.rowLength * y.size * plane], z.rowLength},
                      y.transform(),
                      {alongZ, z.rowLength},
                      y.size,
                      numRows,
                      z.rowLength});
}

double ReciprocalSpace::convolve(int slice, bool includeForces, bool includeEnergy, Scratch& scratch) {
    const long planeLength = z.rowLength * y.size;
    const auto inMesh = [&](int half) { return &waves[z.rowLength * (half == 0 ? slice : y.opposite(slice))]; };
    const auto inSlice = [&](int half) { return &scratch.first[half * influence.halfLength()]; };
    for (int half = 0; half < influence.numHalves(slice); half++)
        kernels.multiply(
            {{inSlice(half), z.rowLength}, x.transform(), {inMesh(half), planeLength}, x.size, x.size, z.rowLength});
    const double energy = influence.apply(slice, cell, inSlice(0), scratch.second.data(), includeEnergy);
    for (int half = 0; half < influence.numHalves(slice) && includeForces; half++)
        kernels.multiply(
            {{inMesh(half), planeLength}, x.transform(), {inSlice(half), z.rowLength}, x.size, x.size, z.rowLength});
    return energy;
}

void ReciprocalSpace::transformBack(int plane, Scratch& scratch) {
    float* const alongY = scratch.first.data();
    const int numRows = y.size + Overhang;
    kernels.multiply({{alongY, z.rowLength},
                      y.transform(),
                      {&waves[z.rowLength * y.size * plane], z.rowLength},
                      numRows,
                      y.size,
                      z.rowLength});
    kernels.multiply({{&potential[z.paddedLength * numRows * plane], z.paddedLength},
                      {alongY, z.rowLength},
                      z.transform(),
                      numRows,
                      z.size,
                      z.paddedLength});
}

void ReciprocalSpace::addForces(Team& team) {
    MeshPotential view{potential.data(), x.size, z.paddedLength * (y.size + Overhang), z.paddedLength, {}};
    const std::array<Vec3, 3> reciprocal = cell.reciprocalVectors();
    for (int axis = 0; axis < 3; axis++)
        for (int k = 0; k < 3; k++)
            view.gradients[axis][k] = reciprocal[axis][k] * axes[axis].size;
    team.forEach(planeStarts.size(), [&](int chunk, int) {
        kernels.interpolate(atomsOf(chunk, 0, x.size), view, reinterpret_cast<double*>(host.data.forces->data()));
    });
}

double ReciprocalSpace::ownEnergy(const std::vector<double>& charges) const {
    const double sum = std::accumulate(charges.begin(), charges.end(), 0.0);
    const double sumOfSquares = std::inner_product(charges.begin(), charges.end(), charges.begin(), 0.0);
    return -ONE_4PI_EPS0 * (alpha / std::sqrt(physics::Pi) * sumOfSquares +
                            physics::Pi * sum * sum / (2 * cell.volume() * alpha * alpha));
}

} // namespace CharmmPlugin
