#pragma once

#include "openmmcharmm/CharmmNonbondedForce.h"

namespace OpenMM {
class System;
}

namespace CharmmPlugin {

/**
 * The Lennard-Jones energy 4 epsilon [(sigma/r)^12 - (sigma/r)^6] between all pairs that are not excluded, with
 * CHARMM's ways of bringing it to zero at the cutoff.
 *
 * Each particle has an atom type. Two types mix by the arithmetic mean of sigma and the geometric mean of epsilon,
 * unless a type pair (CHARMM's NBFIX) gives their values.
 *
 * A pair with an alchemical particle has the energy lambda U(s), with the soft core s^6 = r^6 + (1 - lambda) sigma^6/2.
 *
 * With the method PME, a pair within the cutoff has its true energy, NBFIX included. Beyond it, a pair has -c1 c2/r^6
 * from a mesh, with c = 2 sqrt(epsilon) sigma^3 of each atom's own type.
 */
class CharmmLennardJonesForce : public CharmmNonbondedForce {
public:
    /** The forms near the cutoff: none, CHARMM's vfswitch and vswitch, OpenMM's switch, a shift to zero, and LJ-PME. */
    enum LJMethod {
        Truncated = 0,
        ForceSwitch = 1,
        PotentialSwitch = 2,
        OpenMMSwitch = 3,
        PotentialShift = 4,
        PME = 5
    };

    CharmmLennardJonesForce() : CharmmNonbondedForce("CharmmLennardJonesForce") {}

    /** Get the number of atom types. */
    int getNumAtomTypes() const { return static_cast<int>(types.size()); }
    /**
     * Add an atom type.
     *
     * @param sigma    the distance at which the energy is zero, in nm. CHARMM's Rmin is 2^(1/6) times this.
     * @param epsilon  the well depth in kJ/mol, which is not negative
     * @return the index of the type
     */
    int addAtomType(double sigma, double epsilon);
    /** Get sigma and epsilon of an atom type. */
    void getAtomTypeParameters(int index, double& sigma, double& epsilon) const;
    /** Replace sigma and epsilon of an atom type. */
    void setAtomTypeParameters(int index, double sigma, double epsilon);

    /** Get the number of type pairs. */
    int getNumTypePairs() const { return static_cast<int>(typePairs.size()); }
    /** Give two atom types their own sigma and epsilon instead of the mixed ones, and return the pair's index. */
    int addTypePair(int type1, int type2, double sigma, double epsilon);
    /** Get the two atom types, sigma and epsilon of a type pair. */
    void getTypePairParameters(int index, int& type1, int& type2, double& sigma, double& epsilon) const;
    /** Replace all the parameters of a type pair. */
    void setTypePairParameters(int index, int type1, int type2, double sigma, double epsilon);

    /** Get the number of particles. */
    int getNumParticles() const { return static_cast<int>(particleTypes.size()); }
    /** Add the System's next particle with this atom type, and return its index. */
    int addParticle(int type);
    /** Get the atom type of a particle. */
    int getParticleParameters(int index) const;
    /** Replace the atom type of a particle. */
    void setParticleParameters(int index, int type);

    /** Get the form of the energy near the cutoff. */
    LJMethod getLJMethod() const { return ljMethod; }
    /** Set the form of the energy near the cutoff. All but the default, Truncated, need a cutoff. */
    void setLJMethod(int method);
    /** Get whether a periodic System gets the energy that the cutoff and switch remove from a uniform fluid. */
    bool getUseDispersionCorrection() const { return useDispersionCorrection; }
    /** Set whether a periodic System gets the dispersion correction. The default is false, as in CHARMM. */
    void setUseDispersionCorrection(bool use) { useDispersionCorrection = use; }
    /** Get whether the alchemical parameter also acts on a pair of two alchemical particles. */
    bool getAnnihilateSterics() const { return annihilateSterics; }
    /** Set whether the alchemical parameter also acts on a pair of two alchemical particles. The default is false. */
    void setAnnihilateSterics(bool annihilate) { annihilateSterics = annihilate; }
    /** Get whether the pairs of alchemical particles have a soft core. */
    bool getUseSoftCore() const { return useSoftCore; }
    /**
     * Set whether the pairs of alchemical particles have a soft core. The default is true. Without it, each alchemical
     * particle of a pair multiplies its energy by lambda, as solute tempering needs, and lambda may be up to 10.
     */
    void setUseSoftCore(bool use) { useSoftCore = use; }

    /** Get the error tolerance from which PME's coefficient and mesh are chosen, as NonbondedForce chooses them. */
    double getEwaldErrorTolerance() const { return ewaldErrorTolerance; }
    /** Set the error tolerance of PME. The default is 0.0005. */
    void setEwaldErrorTolerance(double tolerance);
    /** Get PME's coefficient and the points of its mesh. A coefficient of 0 means that the tolerance decides. */
    void getPMEParameters(double& alpha, int& nx, int& ny, int& nz) const;
    /** Set PME's coefficient in 1/nm, and the points of its mesh along each box vector. */
    void setPMEParameters(double alpha, int nx, int ny, int nz);

    /**
     * Copy the atom types, the type pairs and the type of each particle to a Context. Any other change, and a new atom
     * type, raises an exception and needs Context.reinitialize().
     */
    void updateParametersInContext(OpenMM::Context& context);

#ifndef SWIG
    struct Parameters {
        double sigma, epsilon;
    };
    struct TypePair {
        int type1, type2;
        Parameters parameters;
    };
    static constexpr const char* KernelName = "CalcCharmmLennardJonesForce";
    const std::vector<Parameters>& getTypes() const { return types; }
    const std::vector<TypePair>& getTypePairs() const { return typePairs; }
    const std::vector<int>& getParticleTypes() const { return particleTypes; }
    struct Mesh {
        double alpha;
        std::array<int, 3> sizes;
    };
    /** What was set, or else what the tolerance gives in the System's default box. */
    Mesh chooseMesh(const OpenMM::System& system) const;
    double getLargestLambda() const override { return useSoftCore ? 1 : 10; }
    bool hasSoftCore() const { return useSoftCore && getNumAlchemicalParticles() > 0; }
    bool softensPairOf(int numAlchemical) const {
        return useSoftCore && (numAlchemical == 1 || (numAlchemical == 2 && annihilateSterics));
    }
    bool hasSameSettings(const CharmmLennardJonesForce& other) const;

protected:
    OpenMM::ForceImpl* createImpl() const override;

private:
    std::vector<Parameters> types;
    std::vector<TypePair> typePairs;
    std::vector<int> particleTypes;
    LJMethod ljMethod = Truncated;
    bool useDispersionCorrection = false, annihilateSterics = false, useSoftCore = true;
    double ewaldErrorTolerance = 5e-4;
    Mesh mesh{};
#endif
};

} // namespace CharmmPlugin
