#include "EvaluationKernel.h"
#include "Cell.h"
#include "HostContext.h"
#include "OpenMM.h"
#include "Takeover.h"
#include "dynamics/ConstraintSolver.h"
#include "openmm/reference/ReferenceKernelFactory.h"

namespace CharmmPlugin {

namespace {

template <class... Classes>
bool isOneOf(const OpenMM::Force& force) {
    return ((typeid(force) == typeid(Classes)) || ...);
}

/** The kernels of any force that is not known here might. */
bool usesCpuArrays(OpenMM::ContextImpl& context) {
    using namespace OpenMM;
    const ContextRecord* record = PluginForceImpl::findRecord(context);
    for (int index = 0; index < context.getSystem().getNumForces(); index++) {
        const Force& force = context.getSystem().getForce(index);
        const bool isOurs = dynamic_cast<const CharmmForce*>(&force) != nullptr ||
                            (record != nullptr && record->forcesTakenOver.count(&force) > 0);
        // DrudeForce is in a library that we do not link to.
        const bool isDrude = std::string_view(typeid(force).name()) == "N6OpenMM10DrudeForceE";
        if (!isOurs && !isDrude &&
            !isOneOf<AndersenThermostat, ATMForce, CMMotionRemover, CustomAngleForce, CustomBondForce,
                     CustomCentroidBondForce, CustomCompoundBondForce, CustomCVForce, CustomExternalForce,
                     CustomHbondForce, CustomTorsionForce, HarmonicAngleForce, HarmonicBondForce,
                     MonteCarloAnisotropicBarostat, MonteCarloBarostat, MonteCarloFlexibleBarostat,
                     MonteCarloMembraneBarostat, PeriodicTorsionForce, RMSDForce>(force))
            return true;
    }
    return false;
}

} // namespace

EvaluationKernel::EvaluationKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context)
    : CalcForcesAndEnergyKernel(Name(), platform),
      onCpu(createOpenMMsKernel<CalcForcesAndEnergyKernel>(platform, context)),
      onReference(createOpenMMsKernel<CalcForcesAndEnergyKernel, OpenMM::ReferenceKernelFactory>(platform, context)) {
    // Every Context has this kernel, whatever its integrator.
    if (context.getSystem().getNumConstraints() > 0)
        ConstraintSolver::of(context);
}

void EvaluationKernel::initialize(const OpenMM::System& system) {
    onCpu->initialize(system);
    onReference->initialize(system);
}

void EvaluationKernel::beginComputation(OpenMM::ContextImpl& context, bool wantForces, bool wantEnergy, int groups) {
    if (chosen == nullptr)
        chosen = (usesCpuArrays(context) ? onCpu : onReference).get();
    chosen->beginComputation(context, wantForces, wantEnergy, groups);
    if (chosen == onReference.get()) {
        // The CPU kernel is also the one that reports a NaN.
        Vec3 zeroOrNan;
        for (const Vec3& position : *HostContext(context, false).data.positions)
            zeroOrNan += position * 0.0;
        Cell::requireSane(zeroOrNan);
    }
}

double EvaluationKernel::finishComputation(OpenMM::ContextImpl& context, bool wantForces, bool wantEnergy, int groups,
                                           bool& isValid) {
    return chosen->finishComputation(context, wantForces, wantEnergy, groups, isValid);
}

} // namespace CharmmPlugin
