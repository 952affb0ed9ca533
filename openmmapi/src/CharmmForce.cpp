#include "openmmcharmm/CharmmForce.h"
#include "openmm/System.h"
#include "openmmcharmm/internal/ContextRecord.h"

namespace CharmmPlugin {

ContextRecord* PluginForceImpl::findRecord(OpenMM::ContextImpl& context) {
    for (OpenMM::ForceImpl* impl : context.getForceImpls())
        if (auto* ours = dynamic_cast<PluginForceImpl*>(impl))
            return &ours->record;
    return nullptr;
}

bool CharmmForce::isForceOnPluginKernel(OpenMM::Context& context, int index) const {
    const OpenMM::Force* force = &context.getSystem().getForce(index);
    const ContextRecord* record = PluginForceImpl::findRecord(getContextImpl(context));
    return dynamic_cast<const CharmmForce*>(force) != nullptr ||
           (record != nullptr && record->forcesTakenOver.count(force) > 0);
}

bool CharmmForce::isIntegratorOnPluginKernel(OpenMM::Context& context) const {
    const ContextRecord* record = PluginForceImpl::findRecord(getContextImpl(context));
    return record != nullptr && record->isIntegratorTakenOver;
}

} // namespace CharmmPlugin
