#pragma once

// Each constraint pushes its two atoms along their old bond r, by a multiplier over their masses. The multipliers that
// give the new bonds p their lengths solve SHAKE's equations, and Newton's method finds them: its matrix has p.r for
// each two constraints that share an atom. For velocities p is r, and the equations are linear.

#include "dynamics/ClusterWork.h"
#include "simd/Doubles.h"

namespace CharmmPlugin::CHARMM_SIMD {

class ClusterSolver {
public:
    ClusterSolver(const ClusterBatch& batch, double* scratch)
        : shape(*batch.shape), atoms(batch.atoms), inverseMasses(reinterpret_cast<const Doubles*>(batch.values)),
          inverseRootMasses(inverseMasses + shape.numAtoms), squaredLengths(inverseRootMasses + shape.numAtoms),
          positions(reinterpret_cast<DoubleVectors*>(scratch)), velocities(positions + shape.numAtoms),
          moves(velocities + shape.numAtoms), freeMoves(moves + shape.numAtoms), oldBonds(freeMoves + shape.numAtoms),
          newBonds(oldBonds + shape.numConstraints),
          multipliers(reinterpret_cast<Doubles*>(newBonds + shape.numConstraints)),
          inversePivots(multipliers + shape.numConstraints), entries(inversePivots + shape.numConstraints) {}

    const int* rowOf(long atom) const { return atoms + atom * DoubleWidth; }

    void loadPositions(const double* all) const {
        for (long atom = 0; atom < shape.numAtoms; atom++)
            positions[atom] = gather(all, rowOf(atom));
        for (long k = 0; k < shape.numConstraints; k++)
            oldBonds[k] = across(k, positions);
    }

    void constrainVelocities() const {
        for (long k = 0; k < shape.numConstraints; k++)
            multipliers[k] = -dot(across(k, velocities), oldBonds[k]);
        solve(oldBonds);
        applyMultipliers(velocities);
    }

    /** Change the moves from the positions. */
    void constrainMoves(double tolerance) const {
        const double allowed = 2 * (shape.isTriangle && tolerance > ExactEnough ? ExactEnough : tolerance);
        for (int iteration = 0; iteration < MostIterations; iteration++) {
            auto isOff = Doubles{} > 0;
            for (long k = 0; k < shape.numConstraints; k++) {
                newBonds[k] = oldBonds[k] + across(k, moves);
                const Doubles lack = squaredLengths[k] - dot(newBonds[k], newBonds[k]),
                              limit = allowed * squaredLengths[k];
                isOff |= lack * lack > limit * limit;
                multipliers[k] = 0.5 * lack;
            }
            if (!isTrueInAny(isOff))
                return;
            solve(newBonds);
            applyMultipliers(moves);
        }
    }

    const ClusterShape shape;
    const int* const atoms;
    const Doubles *const inverseMasses, *const inverseRootMasses, *const squaredLengths;
    /** For each atom. */
    DoubleVectors *const positions, *const velocities, *const moves, *const freeMoves;

private:
    static constexpr double ExactEnough = 1e-10;
    /** Two or three are usual. More than this would not help: the constraints contradict one another. */
    static constexpr int MostIterations = 25;

    DoubleVectors across(long k, const DoubleVectors* values) const {
        return values[shape.atoms[2 * k]] - values[shape.atoms[2 * k + 1]];
    }

    void applyMultipliers(DoubleVectors* values) const {
        for (long k = 0; k < shape.numConstraints; k++) {
            const int first = shape.atoms[2 * k], second = shape.atoms[2 * k + 1];
            const DoubleVectors impulse = oldBonds[k] * multipliers[k];
            values[first] = values[first] + impulse * inverseMasses[first];
            values[second] = values[second] - impulse * inverseMasses[second];
        }
    }

    /** The multipliers hold the right-hand side at first. */
    void solve(const DoubleVectors* bonds) const {
        const long count = shape.numConstraints;
        for (long k = 0; k < count; k++)
            inversePivots[k] = entries[k] =
                (inverseMasses[shape.atoms[2 * k]] + inverseMasses[shape.atoms[2 * k + 1]]) *
                dot(bonds[k], oldBonds[k]);
        for (long entry = count; entry < shape.numEntries; entry++)
            entries[entry] = Doubles{};
        for (const Coupling* one = shape.couplings; one != shape.couplings + shape.numCouplings; one++)
            entries[one->entry] = one->sign * inverseMasses[one->atom] * dot(bonds[one->first], oldBonds[one->second]);

        const Doubles* const offDiagonal = entries + count;
        const int* target = shape.targets;
        for (long k = 0; k < count; k++) {
            // A constraint that the others imply, as in a rigid methane, has a pivot of zero and is left to them.
            const Doubles least = 1e-9 * inversePivots[k];
            inversePivots[k] = entries[k] * entries[k] > least * least ? 1 / entries[k] : Doubles{};
            for (long row = shape.rowStarts[k]; row < shape.rowStarts[k + 1]; row++) {
                const Doubles factor = offDiagonal[2 * row] * inversePivots[k];
                multipliers[shape.rows[row]] -= factor * multipliers[k];
                for (long column = shape.rowStarts[k]; column < shape.rowStarts[k + 1]; column++)
                    entries[*target++] -= factor * offDiagonal[2 * column + 1];
            }
        }
        for (long k = count - 1; k >= 0; k--) {
            Doubles rest = multipliers[k];
            for (long column = shape.rowStarts[k]; column < shape.rowStarts[k + 1]; column++)
                rest -= offDiagonal[2 * column + 1] * multipliers[shape.rows[column]];
            multipliers[k] = rest * inversePivots[k];
        }
    }

    DoubleVectors *const oldBonds, *const newBonds;
    Doubles *const multipliers, *const inversePivots, *const entries;
};

/** The two arrays may be the same. */
inline void constrainPositions(const ClusterTask& task, const double* before, double* after) {
    for (const ClusterBatch* batch = task.begin; batch != task.end; batch++) {
        const ClusterSolver solver(*batch, task.scratch);
        solver.loadPositions(before);
        for (long atom = 0; atom < solver.shape.numAtoms; atom++)
            solver.moves[atom] = gather(after, solver.rowOf(atom)) - solver.positions[atom];
        solver.constrainMoves(task.tolerance);
        for (long atom = 0; atom < solver.shape.numAtoms; atom++)
            scatter(solver.positions[atom] + solver.moves[atom], after, solver.rowOf(atom));
    }
}

inline void constrainVelocities(const ClusterTask& task, const double* positions, double* velocities) {
    for (const ClusterBatch* batch = task.begin; batch != task.end; batch++) {
        const ClusterSolver solver(*batch, task.scratch);
        solver.loadPositions(positions);
        for (long atom = 0; atom < solver.shape.numAtoms; atom++)
            solver.velocities[atom] = gather(velocities, solver.rowOf(atom));
        solver.constrainVelocities();
        for (long atom = 0; atom < solver.shape.numAtoms; atom++)
            scatter(solver.velocities[atom], velocities, solver.rowOf(atom));
    }
}

} // namespace CharmmPlugin::CHARMM_SIMD
