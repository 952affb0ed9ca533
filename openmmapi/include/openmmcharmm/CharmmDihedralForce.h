#pragma once

#include "openmmcharmm/CharmmBondedForce.h"
#include <array>

namespace CharmmPlugin {

/**
 * The CHARMM dihedral with its 1-4 pair: E = k [1 + cos(n phi - phase)] + weight [LJ(r14) + Coulomb(r14)].
 *
 * k has no factor 1/2. This is LAMMPS's dihedral style charmm, or charmmfsw with the ForceSwitch method. The pair is
 * never cut off, and must be excluded from the System's nonbonded forces or it is counted twice.
 */
class CharmmDihedralForce : public CharmmBondedForce {
public:
    /** The parts of the energy. */
    enum Part { Torsion = 0, LJ14 = 1, Coulomb14 = 2 };
    /** The forms of the 1-4 Lennard-Jones energy. ForceSwitch adds the constant of CHARMM's vfswitch. */
    enum LJMethod { PlainLJ = 0, ForceSwitch = 1 };
    /** The forms of the 1-4 Coulomb energy: Q/r, (Q/r)(1 - r/c)^2, (Q/r)(1 - r^2/c^2)^2 and Q (0.1 nm)/r^2. */
    enum CoulombMethod { PlainCoulomb = 0, ForceShift = 2, Shift = 3, DistanceDielectric = 4 };

    /** The Coulomb constants of four programs, in kJ nm/(mol e^2). */
    static constexpr double CoulombConstantOpenMM = 138.93545764438198;
    static constexpr double CoulombConstantCHARMM = 332.0716 * 0.4184;
    static constexpr double CoulombConstantNAMD = 332.0636 * 0.4184;
    static constexpr double CoulombConstantLAMMPS = 332.06371 * 0.4184;
    static constexpr int MaxPeriodicity = 100;

    CharmmDihedralForce() : CharmmBondedForce("CharmmDihedralForce", 3) {}

    /** Get the number of dihedral types. */
    int getNumDihedralTypes() const { return static_cast<int>(types.size()); }
    /**
     * Add a set of parameters.
     *
     * @param k            the force constant in kJ/mol, with no factor 1/2
     * @param periodicity  n, from 0 to MaxPeriodicity
     * @param phase        the phase in radians
     * @param weight       the factor on the 1-4 pair of each dihedral of this type, from 0 to 1
     * @return the index of the type
     */
    int addDihedralType(double k, int periodicity, double phase, double weight = 0.0);
    /** Get k, periodicity, phase and weight of a type. k has no factor 1/2. */
    void getDihedralTypeParameters(int index, double& k, int& periodicity, double& phase, double& weight) const;
    /** Replace all the parameters of a type. k has no factor 1/2. */
    void setDihedralTypeParameters(int index, double k, int periodicity, double phase, double weight = 0.0);

    /** Get the number of dihedrals. */
    int getNumDihedrals() const { return static_cast<int>(terms.size()); }
    /**
     * Add a dihedral. Several can share the same four particles.
     *
     * @param particle1   the first particle, and one end of the 1-4 pair
     * @param particle2   the second particle
     * @param particle3   the third particle
     * @param particle4   the fourth particle, and the other end of the 1-4 pair
     * @param type        the index of a dihedral type
     * @param chargeProd  the product of the pair's charges in e^2
     * @param sigma       the pair's Lennard-Jones sigma in nm
     * @param epsilon     the pair's Lennard-Jones well depth in kJ/mol
     * @return the index of the dihedral
     */
    int addDihedral(int particle1, int particle2, int particle3, int particle4, int type, double chargeProd = 0.0,
                    double sigma = 0.0, double epsilon = 0.0);
    /** Get the four particles, the type, chargeProd, sigma and epsilon of a dihedral. */
    void getDihedralParameters(int index, int& particle1, int& particle2, int& particle3, int& particle4, int& type,
                               double& chargeProd, double& sigma, double& epsilon) const;
    /** Replace all the parameters of a dihedral. */
    void setDihedralParameters(int index, int particle1, int particle2, int particle3, int particle4, int type,
                               double chargeProd = 0.0, double sigma = 0.0, double epsilon = 0.0);

    /** Get the Coulomb constant in kJ nm/(mol e^2). */
    double getCoulombConstant() const { return coulombConstant; }
    /** Set the Coulomb constant in kJ nm/(mol e^2). The default is CoulombConstantOpenMM. */
    void setCoulombConstant(double constant);
    /** Get the form of the 1-4 Lennard-Jones energy. */
    LJMethod getLJMethod() const { return ljMethod; }
    /** Set the form of the 1-4 Lennard-Jones energy. ForceSwitch needs both Lennard-Jones distances. */
    void setLJMethod(int method);
    /** Get the inner cutoff of ForceSwitch in nm, or 0 if it is not set. */
    double getLJSwitchingDistance() const { return ljSwitchingDistance; }
    /** Set the inner cutoff of ForceSwitch in nm. */
    void setLJSwitchingDistance(double distance);
    /** Get the outer cutoff of ForceSwitch in nm, or 0 if it is not set. */
    double getLJCutoffDistance() const { return ljCutoffDistance; }
    /** Set the outer cutoff of ForceSwitch in nm. */
    void setLJCutoffDistance(double distance);
    /** Get the form of the 1-4 Coulomb energy. */
    CoulombMethod getCoulombMethod() const { return coulombMethod; }
    /** Set the form of the 1-4 Coulomb energy. ForceShift and Shift need the Coulomb cutoff distance. */
    void setCoulombMethod(int method);
    /** Get the cutoff of ForceShift and Shift in nm, or 0 if it is not set. */
    double getCoulombCutoffDistance() const { return coulombCutoffDistance; }
    /** Set the cutoff of ForceShift and Shift in nm. */
    void setCoulombCutoffDistance(double distance);

    /**
     * Copy the types, and the type and 1-4 values of each dihedral, to a Context. Any other change raises an
     * exception, and needs Context.reinitialize().
     */
    void updateParametersInContext(OpenMM::Context& context);

#ifndef SWIG
    struct Type {
        double k;
        int periodicity;
        double phase, weight;
    };
    struct Term {
        std::array<int, 4> particles;
        int type;
        double chargeProd, sigma, epsilon;
    };
    static constexpr const char* KernelName = "CalcCharmmDihedralForce";
    static constexpr const char* TermName = "dihedral";
    const std::vector<Type>& getTypes() const { return types; }
    const std::vector<Term>& getTerms() const { return terms; }
    bool hasSameSettings(const CharmmDihedralForce& other) const;

protected:
    OpenMM::ForceImpl* createImpl() const override;
    CharmmBondedForce* copyFromContext(OpenMM::Context& context) const override;

private:
    std::vector<Type> types;
    std::vector<Term> terms;
    double coulombConstant = CoulombConstantOpenMM;
    LJMethod ljMethod = PlainLJ;
    CoulombMethod coulombMethod = PlainCoulomb;
    double ljSwitchingDistance = 0.0, ljCutoffDistance = 0.0, coulombCutoffDistance = 0.0;
#endif
};

} // namespace CharmmPlugin
