#include "Fusion.h"
#include <map>
#include <mutex>

namespace CharmmPlugin {

std::shared_ptr<Fusion> Fusion::of(OpenMM::ContextImpl& context) {
    static std::mutex mutex;
    static std::map<const OpenMM::ContextImpl*, std::weak_ptr<Fusion>> fusions;
    const std::lock_guard lock(mutex);
    for (auto entry = fusions.begin(); entry != fusions.end();)
        entry = entry->second.expired() ? fusions.erase(entry) : std::next(entry);
    std::shared_ptr<Fusion> fusion = fusions[&context].lock();
    if (!fusion)
        fusions[&context] = fusion = std::make_shared<Fusion>(context);
    return fusion;
}

void Fusion::offer(const LennardJones& force) {
    lennardJoneses.push_back(force);
    match();
}

void Fusion::offer(const Coulomb& force) {
    coulombs.push_back(force);
    match();
}

void Fusion::match() {
    for (std::size_t i = 0; i < coulombs.size() && coulomb == None; i++)
        for (std::size_t j = 0; j < lennardJoneses.size() && coulomb == None; j++)
            if (coulombs[i].pairs->hasSamePairs(*lennardJoneses[j].pairs)) {
                coulomb = i;
                lennardJones = j;
            }
}

const LennardJonesTerm* Fusion::findLennardJones() const {
    if (coulomb == None)
        return nullptr;
    const unsigned both = 1U << coulombs[coulomb].group | 1U << lennardJoneses[lennardJones].group;
    const bool areIncluded = (static_cast<unsigned>(context.getLastForceGroups()) & both) == both;
    return areIncluded && coulombs[coulomb].hasRoom() ? lennardJoneses[lennardJones].term : nullptr;
}

} // namespace CharmmPlugin
