#pragma once

// What the SIMD pair kernel reads. docs/architecture.md explains triplets, clusters, blocks and halos.

#include "neighbours/HaloEntries.h"
#include "openmmcharmm/internal/physics/CutoffCoulomb.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"

namespace CharmmPlugin {

constexpr int MaxLanes = 16;
constexpr int MaxPolynomialTerms = 32;
/** The pieces of an EwaldTable, and the most kinds of atom that any instruction set can look up in registers. */
constexpr int NumTablePieces = 16, MaxCommonKinds = 32;

/** One cache line. A place without an atom repeats the first one's position, without charge or Lennard-Jones. */
struct alignas(64) TripletRecord {
    /** From the centre of a block. */
    float positions[3][3];
    float charges[3];
    /** See LennardJonesKinds. */
    int kinds[3];
    /** As in an ExcludedTriplet, while the kernel works on the other of the two. Otherwise zero. */
    int excludedPairs;
};

struct alignas(64) TripletForces {
    /** x, y and z of each atom, and then spare values. */
    float values[16];
};

/** How the kernel gets the parameters of a neighbour, from the cheapest way on. Each serves the earlier ones too. */
enum TripletClass {
    /** The commonest molecule of three atoms. Its parameters are known beforehand, and it has no exclusions. */
    Solvent,
    /** Its atoms are of the commonest kinds, whose coefficients fit in registers. */
    Common,
    Rare,
    NumClasses
};

struct BoundingBox {
    float low[3], high[3];
};

/** The bounding spheres of a cluster's triplets. */
struct alignas(64) ClusterSpheres {
    float centres[3][MaxLanes], radii[MaxLanes];
    BoundingBox box;
    /** A bit for each lane that has a triplet of the class. */
    unsigned lanesOfClass[NumClasses];
};

/** One kind of Lennard-Jones atom. Rmin is the sum of two halves, and 12 epsilon the product of two factors. */
struct alignas(64) KindCoefficients {
    /** 12 A and 6 B with each of the commonest kinds. */
    float a[MaxCommonKinds], b[MaxCommonKinds];
    float halfRmin, epsilonFactor, meshCoefficient;
    /** Null if it mixes with all. Otherwise 12 A and 6 B with each kind, and then two readable floats. */
    const float* withEachKind;
};

/** A polynomial in 1 - 2 (r/cutoff)^2, which keeps its coefficients small, from its highest power down. */
struct RadialPolynomial {
    const float* coefficients;
    int count;
};

/** A cubic in r^2 for each piece. The index of a piece is the nearest integer to r^2 times piecesPerRSquared. */
struct alignas(64) EwaldTable {
    float coefficients[4][NumTablePieces];
    float piecesPerRSquared;
};

/** What is the same for every block. */
struct PairSweep {
    const TripletRecord* triplets;
    const ClusterSpheres* spheres;
    /** Its positions mean nothing. */
    const TripletRecord* solvent;
    float cutoff;
    bool wantForces, wantEnergy;

    /** Zero if there are no charges. */
    float coulombConstant;
    /** Null for an Ewald sum. */
    const physics::CoulombForm* coulombForm;
    /** What to take from 1/r and 1/r^3, because reciprocal space has it. */
    RadialPolynomial smoothEnergy, smoothForce;
    /** The same as smoothForce, or null if no table is exact enough. */
    const EwaldTable* smoothForceTable;

    /** Null without Lennard-Jones. */
    const physics::LennardJonesForm* lennardJonesForm;
    const KindCoefficients* kinds;

    /** LJ-PME's M and minus its derivative over r. They have no coefficients without that. */
    RadialPolynomial dispersionEnergy, dispersionForce;
    const EwaldTable* dispersionForceTable;
    float dispersionAtCutoff;
    /** Of the commonest kinds. */
    const float* meshCoefficients;
};

struct PairEnergies {
    double coulomb = 0, lennardJones = 0;
};

/** The memory that one thread needs for a halo of up to so many triplets, and some spare ones. */
struct BlockScratch {
    static constexpr int SpareSlots = 4 * MaxLanes;
    /** Two lists of spheres for each class, and a list of neighbours. */
    static constexpr int FloatsPerSlot = 2 * NumClasses * 4, IntsPerSlot = 2 * NumClasses + 2;

    long capacity;
    TripletRecord* triplets;
    TripletForces* forces;
    float* floats;
    int* ints;
};

/** One block and its halo. */
struct BlockWork {
    const ClusterImage* images;
    int numImages, numTriplets;
    const int* exclusionStarts;
    const ExcludedTriplet* exclusions;
    /** Triplets with nearer atoms than this, in nm, need more digits than their float positions have. */
    float overlapDistance;
    /** How much a distance may be out by. */
    float rounding;
    /** The share's forces, which get those of this block. */
    TripletForces* sums;
    BlockScratch scratch;

    /** For two slots of the halo: add to their scratch forces and to the energies, in double precision. */
    void (*computeExactly)(const BlockWork& work, int first, int second, PairEnergies& energies);
    const void* owner;
};

} // namespace CharmmPlugin
