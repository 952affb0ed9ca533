#include "Segment.h"
#include "openmm/HarmonicAngleForce.h"
#include "openmmcharmm/CharmmAngleForce.h"
#include <algorithm>
#include <deque>

namespace CharmmPlugin {

using OpenMM::Vec3;

namespace {

constexpr int LeastParticles = 192;

/** Where each segment starts, and then the number of particles. */
std::vector<int> findStarts(const OpenMM::System& system) {
    std::vector<int> furthestPartner(system.getNumParticles());
    for (int index = 0; index < system.getNumConstraints(); index++) {
        int i = 0, j = 0;
        double distance = 0;
        system.getConstraintParameters(index, i, j, distance);
        furthestPartner[std::min(i, j)] = std::max({furthestPartner[std::min(i, j)], i, j});
    }
    std::vector<int> starts{0};
    for (int i = 0, reached = 0; i < system.getNumParticles(); i++) {
        if (reached < i && i - starts.back() >= LeastParticles)
            starts.push_back(i);
        reached = std::max(reached, furthestPartner[i]);
    }
    starts.push_back(system.getNumParticles());
    return starts;
}

/** Call visit(particles, theta0) for each angle. CCMA converges faster if it knows them. */
template <class Visit>
void forEachAngle(const OpenMM::System& system, const Visit& visit) {
    for (int index = 0; index < system.getNumForces(); index++) {
        if (const auto* ours = dynamic_cast<const CharmmAngleForce*>(&system.getForce(index)))
            for (const auto& term : ours->getTerms())
                visit(term.particles, ours->getTypes().at(term.type).theta0);
        if (const auto* theirs = dynamic_cast<const OpenMM::HarmonicAngleForce*>(&system.getForce(index)))
            for (int term = 0; term < theirs->getNumAngles(); term++) {
                std::array<int, 3> particles{};
                double theta0 = 0, k = 0;
                theirs->getAngleParameters(term, particles[0], particles[1], particles[2], theta0, k);
                visit(particles, theta0);
            }
    }
}

/** Kept for each thread, so that a step allocates nothing. */
struct Scratch {
    std::vector<Vec3> before, velocities, free, after;
    std::vector<float> noise;
};

} // namespace

std::vector<Segment> Segment::divide(const OpenMM::System& system) {
    const std::vector<int> starts = findStarts(system);
    const auto partOf = [&](int particle) {
        return std::upper_bound(starts.begin(), starts.end(), particle) - starts.begin() - 1;
    };
    std::deque<OpenMM::System> parts(starts.size() - 1);
    std::vector<OpenMM::HarmonicAngleForce*> angles;
    for (OpenMM::System& part : parts)
        part.addForce(angles.emplace_back(new OpenMM::HarmonicAngleForce()));
    for (int i = 0; i < system.getNumParticles(); i++)
        parts[partOf(i)].addParticle(system.getParticleMass(i));
    for (int index = 0; index < system.getNumConstraints(); index++) {
        int i = 0, j = 0;
        double distance = 0;
        system.getConstraintParameters(index, i, j, distance);
        parts[partOf(i)].addConstraint(i - starts[partOf(i)], j - starts[partOf(i)], distance);
    }
    forEachAngle(system, [&](const std::array<int, 3>& p, double theta0) {
        if (const long part = partOf(p[1]); partOf(p[0]) == part && partOf(p[2]) == part)
            angles[part]->addAngle(p[0] - starts[part], p[1] - starts[part], p[2] - starts[part], theta0, 0);
    });
    std::vector<Segment> segments;
    segments.reserve(parts.size());
    for (std::size_t part = 0; part < parts.size(); part++)
        segments.emplace_back(starts[part], parts[part]);
    return segments;
}

Segment::Segment(int first, const OpenMM::System& part)
    : first(first), kernels(&chooseKernels()), constraints(std::make_unique<OpenMM::ReferenceConstraints>(part)) {
    for (int i = 0; i < part.getNumParticles(); i++) {
        inverseMasses.push_back(part.getParticleMass(i) == 0 ? 0 : 1 / part.getParticleMass(i));
        inverseRootMasses.push_back(std::sqrt(inverseMasses.back()));
    }
}

void Segment::advance(OpenMM::ReferencePlatform::PlatformData& data, const Step& step) {
    thread_local Scratch scratch;
    auto& [before, velocities, free, after, noise] = scratch;
    const long count = static_cast<long>(inverseMasses.size());
    Vec3 *const allPositions = data.positions->data() + first, *const allVelocities = data.velocities->data() + first;
    const Vec3* const forces = data.forces->data() + first;
    before.assign(allPositions, allPositions + count);
    velocities.assign(allVelocities, allVelocities + count);
    for (long i = 0; i < count; i++)
        if (inverseMasses[i] != 0)
            velocities[i] += forces[i] * (step.size * inverseMasses[i]);
    constraints->applyToVelocities(before, velocities, inverseMasses, step.constraintTolerance);

    noise.resize(3 * count + SpareNoise);
    kernels->noise(step.key, first, 3 * count, noise.data());
    free = before;
    for (long i = 0; i < count; i++)
        if (inverseMasses[i] != 0) {
            const Vec3 kick =
                Vec3(noise[3 * i], noise[3 * i + 1], noise[3 * i + 2]) * (step.noise * inverseRootMasses[i]);
            const Vec3 later = velocities[i] * step.kept + kick;
            free[i] += (velocities[i] + later) * (step.size / 2);
            velocities[i] = later;
        }
    after = free;
    constraints->apply(before, after, inverseMasses, step.constraintTolerance);

    const double perTime = 1 / step.size;
    for (long i = 0; i < count; i++)
        if (inverseMasses[i] != 0) {
            allVelocities[i] = velocities[i] + (after[i] - free[i]) * perTime;
            allPositions[i] = after[i];
        }
}

} // namespace CharmmPlugin
