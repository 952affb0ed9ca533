#pragma once

#include "openmmcharmm/CharmmForce.h"
#include <string>
#include <vector>

namespace CharmmPlugin {

/**
 * What CharmmAngleForce and CharmmDihedralForce have in common: periodic boundary conditions, and an energy made of
 * parts, each of which can be multiplied by a Context parameter.
 */
class CharmmBondedForce : public CharmmForce {
public:
    /** Get whether the vectors along bonds follow the minimum image convention. */
    bool usesPeriodicBoundaryConditions() const override { return periodic; }
    /** Set whether the vectors along bonds follow the minimum image convention. The default is false. */
    void setUsesPeriodicBoundaryConditions(bool periodic) { this->periodic = periodic; }

    /** Get the number of parts of the energy. */
    int getNumParts() const { return static_cast<int>(scales.size()); }
    /**
     * Multiply one part of the energy by a Context parameter. Parts and forces can share a parameter.
     *
     * @param part          a value of the force's Part enumeration
     * @param name          the name of the parameter, or an empty string for no scaling
     * @param defaultValue  the value of the parameter in a new Context
     */
    void setScaleParameter(int part, const std::string& name, double defaultValue = 1.0);
    /** Get the name of the parameter that scales a part, or an empty string if there is none. */
    const std::string& getScaleParameter(int part) const;
    /** Get the value that the parameter of a part has in a new Context. */
    double getScaleParameterDefaultValue(int part) const;
    /** Get the power of its scale parameter by which a part is multiplied. */
    int getScalePower(int part) const;
    /** Set that power to 1, the default, or to 2, as solute tempering needs within the solute. */
    void setScalePower(int part, int power);

    /** Get the number of distinct scale parameters. Tools such as openmmtools find them by these four methods. */
    int getNumGlobalParameters() const { return static_cast<int>(getScaleNames().size()); }
    /** Get the name of one of the distinct scale parameters. */
    std::string getGlobalParameterName(int index) const;
    /** Get the value that one of the distinct scale parameters has in a new Context. */
    double getGlobalParameterDefaultValue(int index) const;
    /** Set the value that one of the distinct scale parameters has in a new Context. */
    void setGlobalParameterDefaultValue(int index, double defaultValue);

    /** Have States hold the derivative of the energy with respect to one of this force's scale parameters. */
    void addEnergyParameterDerivative(const std::string& name);
    /** Get the number of scale parameters whose derivative is computed. */
    int getNumEnergyParameterDerivatives() const { return static_cast<int>(derivatives.size()); }
    /** Get the name of a scale parameter whose derivative is computed. */
    const std::string& getEnergyParameterDerivativeName(int index) const;

    /**
     * Get the energy of each part, in the order of the Part enumeration, with the positions, box, parameters and
     * scales that a Context has now. The values are computed on the Reference platform, so this is slow.
     */
    std::vector<double> getPartEnergies(OpenMM::Context& context) const;

#ifndef SWIG
    const char* getClassName() const { return className; }
    bool hasDerivativeOfPart(int part) const;
    bool hasSameSettings(const CharmmBondedForce& other) const;

protected:
    CharmmBondedForce(const char* className, int numParts);
    /** A new copy of this force as it was when the Context last read it. */
    virtual CharmmBondedForce* copyFromContext(OpenMM::Context& context) const = 0;

private:
    struct Scale {
        std::string name;
        double defaultValue = 1.0;
        int power = 1;
    };
    std::vector<std::string> getScaleNames() const;

    const char* className;
    bool periodic = false;
    std::vector<Scale> scales;
    std::vector<std::string> derivatives;
#endif
};

} // namespace CharmmPlugin
