#pragma once

#include "openmm/internal/ContextImpl.h"
#include "openmm/internal/ForceImpl.h"
#include <memory>
#include <set>

namespace CharmmPlugin {

/** What the plugin's kernels in one Context have in common. */
struct ContextRecord {
    /** OpenMM's own forces that the plugin computes. */
    std::set<const OpenMM::Force*> forcesTakenOver;
    bool isIntegratorTakenOver = false;
    /** What a platform's kernels share. Only that platform knows its class. */
    std::shared_ptr<void> engine;
};

/** The Impl of any of the plugin's forces. The first in a Context keeps that Context's record. */
class PluginForceImpl : public OpenMM::ForceImpl {
public:
    /** Null without a plugin force. A Context makes all its Impls before it makes any kernel. */
    static ContextRecord* findRecord(OpenMM::ContextImpl& context);

private:
    ContextRecord record;
};

} // namespace CharmmPlugin
