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

#ifndef SWIG
private:
    bool replacesStandardForces = false;
#endif
};

} // namespace CharmmPlugin
