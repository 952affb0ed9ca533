#pragma once

#include "openmm/Context.h"
#include "openmm/Force.h"

namespace CharmmPlugin {

/** What all the plugin's forces have in common. */
class CharmmForce : public OpenMM::Force {
public:
    /** Get whether this force holds terms that other code would look for in OpenMM's own forces. */
    bool getReplacesStandardForces() const { return replacesStandardForces; }
    /**
     * Set whether this force holds terms that other code would look for in OpenMM's own forces. convertSystem() sets
     * this, and the default is false. Such a force joins particles into molecules only as OpenMM's would, which is by
     * Urey-Bradley springs, and Python warns of edits to its System that assume OpenMM's forces.
     */
    void setReplacesStandardForces(bool replaces) { replacesStandardForces = replaces; }

    /** Get whether the CPU platform leaves OpenMM's own forces and integrators to OpenMM's kernels. */
    bool getUseOpenMMKernels() const { return useOpenMMKernels; }
    /**
     * Set whether the CPU platform leaves OpenMM's own forces and integrators to OpenMM's kernels. By default, the
     * plugin computes some of them in any System that holds one of its forces. One force with this setting is enough to
     * turn that off for its System. It takes effect when a Context is made.
     */
    void setUseOpenMMKernels(bool use) { useOpenMMKernels = use; }
    /** Get whether the plugin computes the force with this index, in a Context whose System holds this force. */
    bool isForceOnPluginKernel(OpenMM::Context& context, int index) const;
    /** Get whether the plugin takes the integrator's steps, in a Context whose System holds this force. */
    bool isIntegratorOnPluginKernel(OpenMM::Context& context) const;

#ifndef SWIG
    /** Called once, by the first Context that is made of this force. It serves Python's warnings, and is not saved. */
    mutable void (*firstContextObserver)(OpenMM::ContextImpl&) = nullptr;

private:
    bool replacesStandardForces = false, useOpenMMKernels = false;
#endif
};

} // namespace CharmmPlugin
