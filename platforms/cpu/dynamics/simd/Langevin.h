#pragma once

// The step of LangevinMiddleIntegrator: a kick, half a drift, friction with noise, and half a drift.

#include "Constraints.h"

namespace CharmmPlugin::CHARMM_SIMD {

inline Doubles takeNoise(const float*& noise) {
    float __attribute__((vector_size(4 * DoubleWidth))) row;
    __builtin_memcpy(&row, noise, sizeof(row));
    noise += DoubleWidth;
    return __builtin_convertvector(row, Doubles);
}

inline void advance(const ClusterTask& task, const LangevinStep& step, const float* noise) {
    for (const ClusterBatch* batch = task.begin; batch != task.end; batch++) {
        const ClusterSolver solver(*batch, task.scratch);
        const long count = solver.shape.numAtoms;
        solver.loadPositions(step.positions);
        for (long atom = 0; atom < count; atom++)
            solver.velocities[atom] =
                gather(step.velocities, solver.rowOf(atom)) +
                gather(step.forces, solver.rowOf(atom)) * (step.size * solver.inverseMasses[atom]);
        solver.constrainVelocities();
        for (long atom = 0; atom < count; atom++) {
            const DoubleVectors random{takeNoise(noise), takeNoise(noise), takeNoise(noise)};
            const DoubleVectors later =
                solver.velocities[atom] * step.velocityScale + random * (step.noise * solver.inverseRootMasses[atom]);
            solver.moves[atom] = solver.freeMoves[atom] = (solver.velocities[atom] + later) * (step.size / 2);
            solver.velocities[atom] = later;
        }
        solver.constrainMoves(task.tolerance);
        for (long atom = 0; atom < count; atom++) {
            const DoubleVectors correction = (solver.moves[atom] - solver.freeMoves[atom]) * (1 / step.size);
            scatter(solver.velocities[atom] + correction, step.velocities, solver.rowOf(atom));
            scatter(solver.positions[atom] + solver.moves[atom], step.positions, solver.rowOf(atom));
        }
    }
}

} // namespace CharmmPlugin::CHARMM_SIMD
