#include "ReciprocalSpace.h"
#include "openmm/reference/SimTKOpenMMRealType.h"
#include <numeric>

namespace CharmmPlugin {

namespace {

constexpr int ChunkAtoms = 1024;

/** Rows along z are whole vectors, and are never split for their transform. So z is a short axis that fills them well.
 */
std::array<MeshAxis, 3> chooseAxes(const std::array<int, 3>& leastSizes, int width) {
    std::array<MeshAxis, 3> axes{{{leastSizes[0], 0, width}, {leastSizes[1], 1, width}, {leastSizes[2], 2, width}}};
    const auto costAsZ = [](const MeshAxis& axis) {
        return static_cast<double>(axis.rowLength * (axis.size + 100)) / axis.size;
    };
    std::iter_swap(axes.begin() + 2, std::min_element(axes.begin(), axes.end(), [&](const auto& a, const auto& b) {
                       return costAsZ(a) < costAsZ(b);
                   }));
    // Planes are small, and there are many to share out.
    if (axes[0].size < axes[1].size)
        std::swap(axes[0], axes[1]);
    return axes;
}

} // namespace

ReciprocalSpace::ReciprocalSpace(OpenMM::ContextImpl& context, double alpha, const std::array<int, 3>& leastSizes,
                                 physics::LongRange sum)
    : host(context, true), kernels(chooseKernels()), alpha(alpha), isDispersion(sum == physics::LongRange::Dispersion),
      axes(chooseAxes(leastSizes, kernels.width)), alongX(x.size), alongY(y.size),
      alongZ(hartleyMatrix(z.size, z.size + Overhang, z.paddedLength)), influence(axes, alpha, sum),
      atoms(context.getSystem().getNumParticles()), planeStarts((atoms.size() + ChunkAtoms - 1) / ChunkAtoms),
      waves(z.rowLength * y.size * x.size), potential(planeLength() * x.size), sliceEnergies(influence.numSlices()),
      scratches(host.data.threads.getNumThreads()), numSlabs(std::min(ThreadTeam::sizeForPairs(context), x.size)) {}

void ReciprocalSpace::getParameters(double& usedAlpha, int& nx, int& ny, int& nz) const {
    usedAlpha = alpha;
    const std::array<int*, 3> sizes{&nx, &ny, &nz};
    for (const MeshAxis& axis : axes)
        *sizes[axis.boxVector] = axis.size;
}

double ReciprocalSpace::compute(const std::vector<double>& charges, bool includeForces, bool includeEnergy,
                                ThreadTeam& team) {
    if (const Cell now(true, host.data.periodicBoxVectors); !(now == cell)) {
        team.forEach(influence.numSlices(), [&](int slice, int) { influence.tabulate(slice, now); });
        cell = now;
    }
    team.forEach(planeStarts.size(), [&](int chunk, int) { placeAtoms(chunk, charges); });
    const auto scratchOf = [&](int worker) -> Scratch& {
        Scratch& scratch = scratches[worker];
        scratch.first.resize(std::max(planeLength(), 2 * influence.halfLength()));
        scratch.second.resize(scratch.first.size());
        scratch.planes.resize(SplineOrder * planeLength());
        return scratch;
    };
    team.forEach(numSlabs, [&](int slab, int worker) {
        spreadSlab(x.size * slab / numSlabs, x.size * (slab + 1) / numSlabs, scratchOf(worker));
    });
    team.forEach(influence.numSlices(), [&](int slice, int worker) {
        sliceEnergies[slice] = convolve(slice, includeForces, includeEnergy, scratchOf(worker));
    });
    if (includeForces) {
        team.forEach(x.size, [&](int plane, int worker) { transformBack(plane, scratchOf(worker)); });
        addForces(team);
    }
    return includeEnergy ? std::accumulate(sliceEnergies.begin(), sliceEnergies.end(), selfEnergy(charges)) : 0;
}

MeshFrame ReciprocalSpace::describeFrame() const {
    const std::array<Vec3, 3> reciprocal = cell.reciprocalVectors();
    MeshFrame frame{};
    for (int axis = 0; axis < 3; axis++) {
        frame.sizes[axis] = axes[axis].size;
        for (int k = 0; k < 3; k++)
            frame.reciprocal[axis][k] = reciprocal[axes[axis].boxVector][k];
    }
    return frame;
}

void ReciprocalSpace::placeAtoms(int chunk, const std::vector<double>& charges) {
    const int first = chunk * ChunkAtoms, count = std::min(ChunkAtoms, static_cast<int>(atoms.size()) - first);
    const Vec3* const positions = host.data.positions->data() + first;
    std::for_each(positions, positions + count, [](const Vec3& position) { Cell::requireSane(position); });
    std::array<MeshAtom, ChunkAtoms> unsorted;
    kernels.place(describeFrame(), reinterpret_cast<const double*>(positions), count, unsorted.data());
    std::vector<int>& starts = planeStarts[chunk];
    starts.assign(x.size + 1, 0);
    for (int n = 0; n < count; n++) {
        unsorted[n].charge = static_cast<float>(charges[first + n]);
        unsorted[n].index = first + n;
        starts[unsorted[n].cell[0]]++;
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (int n = 0; n < count; n++)
        atoms[first + --starts[unsorted[n].cell[0]]] = unsorted[n];
}

template <class Visit>
void ReciprocalSpace::forEachRunOfAtoms(int plane, const Visit& visit) const {
    const MeshAtom* first = atoms.data();
    for (const std::vector<int>& starts : planeStarts) {
        if (starts[plane] != starts[plane + 1])
            visit(MeshAtoms{first + starts[plane], first + starts[plane + 1]});
        first += starts.back();
    }
}

/** The atoms of the four planes before a slab reach into it too. A plane is complete once its own atoms are spread. */
void ReciprocalSpace::spreadSlab(int firstPlane, int endPlane, Scratch& scratch) {
    std::fill(scratch.planes.begin(), scratch.planes.end(), 0.0F);
    for (int plane = firstPlane - Overhang; plane < endPlane; plane++) {
        SplinePlanes targets{{}, z.paddedLength, firstPlane - plane, endPlane - plane};
        for (int point = 0; point < SplineOrder; point++)
            targets.values[point] = &scratch.planes[(plane + point + SplineOrder) % SplineOrder * planeLength()];
        forEachRunOfAtoms((plane + Overhang * x.size) % x.size, [&](MeshAtoms run) { kernels.spread(run, targets); });
        if (plane >= firstPlane) {
            transform(targets.values[0], plane, scratch);
            std::fill_n(targets.values[0], planeLength(), 0.0F);
        }
    }
}

void ReciprocalSpace::transform(float* charges, int plane, Scratch& scratch) {
    for (long row = y.size; row < y.size + Overhang; row++) {
        float* const folded = charges + row % y.size * z.paddedLength;
        std::transform(folded, folded + z.paddedLength, charges + row * z.paddedLength, folded, std::plus<>());
    }
    kernels.multiply({{scratch.first.data(), z.rowLength},
                      {charges, z.paddedLength},
                      {alongZ.data(), z.paddedLength},
                      y.size,
                      z.size + Overhang,
                      z.rowLength});
    alongY.apply(kernels, {scratch.first.data(), z.rowLength}, {&waves[z.rowLength * y.size * plane], z.rowLength},
                 z.rowLength, scratch.second.data());
}

double ReciprocalSpace::convolve(int slice, bool includeForces, bool includeEnergy, Scratch& scratch) {
    const long stride = z.rowLength * y.size;
    float* const spare = scratch.second.data();
    const auto inMesh = [&](int half) { return &waves[z.rowLength * (half == 0 ? slice : y.opposite(slice))]; };
    const auto inSlice = [&](int half) { return &scratch.first[half * influence.halfLength()]; };
    for (int half = 0; half < influence.numHalves(slice); half++)
        alongX.apply(kernels, {inMesh(half), stride}, {inSlice(half), z.rowLength}, z.rowLength, spare);
    const double energy = influence.apply(slice, cell, inSlice(0), spare, includeEnergy);
    for (int half = 0; half < influence.numHalves(slice) && includeForces; half++)
        alongX.apply(kernels, {inSlice(half), z.rowLength}, {inMesh(half), stride}, z.rowLength, spare);
    return energy;
}

void ReciprocalSpace::transformBack(int plane, Scratch& scratch) {
    float* const values = &potential[planeLength() * plane];
    alongY.apply(kernels, {&waves[z.rowLength * y.size * plane], z.rowLength}, {scratch.first.data(), z.rowLength},
                 z.rowLength, scratch.second.data());
    kernels.multiply({{values, z.paddedLength},
                      {scratch.first.data(), z.rowLength},
                      {alongZ.data(), z.paddedLength},
                      y.size,
                      z.size,
                      z.paddedLength});
    for (long row = y.size; row < y.size + Overhang; row++)
        std::copy_n(values + row % y.size * z.paddedLength, z.paddedLength, values + row * z.paddedLength);
}

/** Plane by plane, so that the five planes in use stay in the cache. */
void ReciprocalSpace::addForces(ThreadTeam& team) {
    MeshPotential view{potential.data(), x.size, planeLength(), z.paddedLength, {}};
    const MeshFrame frame = describeFrame();
    for (int axis = 0; axis < 3; axis++)
        for (int k = 0; k < 3; k++)
            view.gradients[axis][k] = frame.reciprocal[axis][k] * frame.sizes[axis];
    auto* const forces = reinterpret_cast<double*>(host.data.forces->data());
    team.forEach(x.size, [&](int plane, int) {
        forEachRunOfAtoms(plane, [&](MeshAtoms run) { kernels.interpolate(run, view, forces); });
    });
}

double ReciprocalSpace::selfEnergy(const std::vector<double>& charges) const {
    const double sum = std::accumulate(charges.begin(), charges.end(), 0.0);
    const double sumOfSquares = std::inner_product(charges.begin(), charges.end(), charges.begin(), 0.0);
    if (isDispersion)
        return std::pow(alpha, 6) / 12 * sumOfSquares;
    return -ONE_4PI_EPS0 * (alpha / std::sqrt(physics::Pi) * sumOfSquares +
                            physics::Pi * sum * sum / (2 * cell.volume() * alpha * alpha));
}

} // namespace CharmmPlugin
