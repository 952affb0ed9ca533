#pragma once

#include "openmmcharmm/CharmmDihedralForce.h"
#include "openmmcharmm/CharmmNonbondedForce.h"

namespace CharmmPlugin {

/**
 * The Coulomb energy C q1 q2/r between all pairs that are not excluded, with CHARMM's ways of bringing it to zero at
 * the cutoff. For PME, use a NonbondedForce. The alchemical parameter multiplies the charges of the alchemical
 * particles.
 */
class CharmmCoulombForce : public CharmmNonbondedForce {
public:
    /** The forms near the cutoff: none, and CHARMM's fswitch, fshift, shift and switch. */
    enum CoulombMethod { Truncated = 0, ForceSwitch = 1, ForceShift = 2, Shift = 3, PotentialSwitch = 5 };

    CharmmCoulombForce() : CharmmNonbondedForce("CharmmCoulombForce") {}

    /** Get the number of particles. */
    int getNumParticles() const { return static_cast<int>(charges.size()); }
    /** Add the System's next particle with this charge in e, and return its index. */
    int addParticle(double charge);
    /** Get the charge of a particle. */
    double getParticleParameters(int index) const;
    /** Replace the charge of a particle. */
    void setParticleParameters(int index, double charge);

    /** Get the form of the energy near the cutoff. */
    CoulombMethod getCoulombMethod() const { return coulombMethod; }
    /** Set the form of the energy near the cutoff. All but the default, Truncated, need a cutoff. */
    void setCoulombMethod(int method);
    /** Get C, in kJ nm/(mol e^2). */
    double getCoulombConstant() const { return coulombConstant; }
    /** Set C, divided by any dielectric constant. The default is CharmmDihedralForce::CoulombConstantOpenMM. */
    void setCoulombConstant(double constant);
    /** Get whether the energy is also divided by r in angstroms. */
    bool getUseDistanceDielectric() const { return useDistanceDielectric; }
    /** Set whether the energy is also divided by r in angstroms: CHARMM's RDIE. It excludes the two Force methods. */
    void setUseDistanceDielectric(bool use) { useDistanceDielectric = use; }

    /** Copy the charges to a Context. Any other change raises an exception and needs Context.reinitialize(). */
    void updateParametersInContext(OpenMM::Context& context);

#ifndef SWIG
    static constexpr const char* KernelName = "CalcCharmmCoulombForce";
    const std::vector<double>& getCharges() const { return charges; }
    /** The charges at one value of the alchemical parameter. */
    std::vector<double> getCharges(double lambda) const;
    bool hasSameSettings(const CharmmCoulombForce& other) const;

protected:
    OpenMM::ForceImpl* createImpl() const override;

private:
    std::vector<double> charges;
    CoulombMethod coulombMethod = Truncated;
    double coulombConstant = CharmmDihedralForce::CoulombConstantOpenMM;
    bool useDistanceDielectric = false;
#endif
};

} // namespace CharmmPlugin
