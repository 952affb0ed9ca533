#pragma once

// What editing/late_edits.py needs of C++: to find a converted System quickly, and to hear of its first Context.

#include "openmm/CustomIntegrator.h"
#include "openmm/OpenMMException.h"
#include "openmm/System.h"
#include "openmm/internal/ContextImpl.h"
#include "openmmcharmm/CharmmForce.h"
#include <Python.h>

namespace CharmmPlugin::python {

inline const CharmmForce* findReplacingForce(const OpenMM::System& system) {
    for (int i = 0; i < system.getNumForces(); i++)
        if (const auto* ours = dynamic_cast<const CharmmForce*>(&system.getForce(i)))
            if (ours->getReplacesStandardForces())
                return ours;
    return nullptr;
}

inline bool holdsReplacingForce(const OpenMM::System& system) {
    return findReplacingForce(system) != nullptr;
}

inline void tellPythonOf(OpenMM::ContextImpl& context) {
    std::string expressions, variable, expression;
    if (const auto* custom = dynamic_cast<const OpenMM::CustomIntegrator*>(&context.getIntegrator()))
        for (int i = 0; i < custom->getNumComputations(); i++) {
            OpenMM::CustomIntegrator::ComputationType type{};
            custom->getComputationStep(i, type, variable, expression);
            expressions += expression + " ";
        }
    const PyGILState_STATE state = PyGILState_Ensure();
    PyObject* system =
        SWIG_NewPointerObj(const_cast<OpenMM::System*>(&context.getSystem()), SWIGTYPE_p_OpenMM__System, 0);
    PyObject* module = PyImport_ImportModule("openmmcharmm.editing.late_edits");
    PyObject* refusal = module == nullptr
                            ? nullptr
                            : PyObject_CallMethod(module, "on_first_context", "Os", system, expressions.c_str());
    if (refusal == nullptr)
        PyErr_WriteUnraisable(module);
    const std::string message = refusal == nullptr ? "" : PyUnicode_AsUTF8(refusal);
    Py_XDECREF(refusal);
    Py_XDECREF(module);
    Py_XDECREF(system);
    PyGILState_Release(state);
    if (!message.empty())
        throw OpenMM::OpenMMException(message);
}

inline void markAsFresh(const OpenMM::System& system) {
    if (const CharmmForce* force = findReplacingForce(system))
        force->firstContextObserver = [](OpenMM::ContextImpl&) {};
}

/** Does nothing unless the System is fresh, and no Context has been made of it. */
inline void reportFirstContext(const OpenMM::System& system) {
    if (const CharmmForce* force = findReplacingForce(system); force != nullptr && force->firstContextObserver)
        force->firstContextObserver = tellPythonOf;
}

} // namespace CharmmPlugin::python
