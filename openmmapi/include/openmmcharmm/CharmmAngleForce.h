#pragma once

#include "openmmcharmm/CharmmBondedForce.h"
#include <array>

namespace CharmmPlugin {

/**
 * The CHARMM angle with its Urey-Bradley spring: E = k (theta - theta0)^2 + kUB (r13 - rUB)^2.
 *
 * k and kUB have no factor 1/2, as in CHARMM and LAMMPS and unlike HarmonicAngleForce. Add a type for each set of
 * parameters, then add angles that refer to the types.
 */
class CharmmAngleForce : public CharmmBondedForce {
public:
    /** The parts of the energy. */
    enum Part { Angle = 0, UreyBradley = 1 };

    CharmmAngleForce() : CharmmBondedForce("CharmmAngleForce", 2) {}

    /** Get the number of angle types. */
    int getNumAngleTypes() const { return static_cast<int>(types.size()); }
    /**
     * Add a set of parameters.
     *
     * @param k       the force constant in kJ/mol/rad^2, with no factor 1/2
     * @param theta0  the equilibrium angle in radians, from 0 to pi
     * @param kUB     the Urey-Bradley force constant in kJ/mol/nm^2, with no factor 1/2
     * @param rUB     the equilibrium distance between the outer particles in nm
     * @return the index of the type
     */
    int addAngleType(double k, double theta0, double kUB = 0.0, double rUB = 0.0);
    /** Get k, theta0, kUB and rUB of a type. k and kUB have no factor 1/2. */
    void getAngleTypeParameters(int index, double& k, double& theta0, double& kUB, double& rUB) const;
    /** Replace all the parameters of a type. k and kUB have no factor 1/2. */
    void setAngleTypeParameters(int index, double k, double theta0, double kUB = 0.0, double rUB = 0.0);

    /** Get the number of angles. */
    int getNumAngles() const { return static_cast<int>(terms.size()); }
    /**
     * Add an angle.
     *
     * @param particle1  the first outer particle
     * @param particle2  the particle at the vertex
     * @param particle3  the second outer particle
     * @param type       the index of an angle type
     * @return the index of the angle
     */
    int addAngle(int particle1, int particle2, int particle3, int type);
    /** Get the three particles and the type of an angle. */
    void getAngleParameters(int index, int& particle1, int& particle2, int& particle3, int& type) const;
    /** Replace the particles and the type of an angle. */
    void setAngleParameters(int index, int particle1, int particle2, int particle3, int type);

    /**
     * Copy the types, and the type of each angle, to a Context. Any other change raises an exception, and needs
     * Context.reinitialize().
     */
    void updateParametersInContext(OpenMM::Context& context);

#ifndef SWIG
    struct Type {
        double k, theta0, kUB, rUB;
    };
    struct Term {
        std::array<int, 3> particles;
        int type;
    };
    static constexpr const char* KernelName = "CalcCharmmAngleForce";
    static constexpr const char* TermName = "angle";
    const std::vector<Type>& getTypes() const { return types; }
    const std::vector<Term>& getTerms() const { return terms; }

protected:
    OpenMM::ForceImpl* createImpl() const override;
    CharmmBondedForce* copyFromContext(OpenMM::Context& context) const override;

private:
    std::vector<Type> types;
    std::vector<Term> terms;
#endif
};

} // namespace CharmmPlugin
