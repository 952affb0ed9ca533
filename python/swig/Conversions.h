#pragma once

// Conversions between Python objects and C++ arguments. Each leaves a Python exception set when it fails.

#include <Python.h>
#include <climits>
#include <string>

namespace CharmmPlugin::python {

/** Call a function of openmmcharmm.model.units. */
inline PyObject* callUnits(const char* function, PyObject* value, const char* kind, const char* argument) {
    PyObject* module = PyImport_ImportModule("openmmcharmm.model.units");
    if (module == nullptr)
        return nullptr;
    PyObject* result = argument == nullptr ? PyObject_CallMethod(module, function, "Os", value, kind)
                                           : PyObject_CallMethod(module, function, "Oss", value, kind, argument);
    Py_DECREF(module);
    return result;
}

inline void raiseOpenMMException(const std::string& message) {
    PyObject* module = PyImport_ImportModule("openmm");
    PyObject* type = module == nullptr ? nullptr : PyObject_GetAttrString(module, "OpenMMException");
    // A message can quote bytes from a damaged file.
    PyObject* text = PyUnicode_DecodeUTF8(message.data(), static_cast<Py_ssize_t>(message.size()), "replace");
    if (type != nullptr && text != nullptr)
        PyErr_SetObject(type, text);
    Py_XDECREF(text);
    Py_XDECREF(type);
    Py_XDECREF(module);
}

inline bool toDouble(PyObject* value, const char* kind, const char* argument, double& result) {
    if (PyFloat_Check(value)) {
        result = PyFloat_AS_DOUBLE(value);
        return true;
    }
    PyObject* number = callUnits("strip", value, kind, argument);
    if (number == nullptr)
        return false;
    result = PyFloat_AsDouble(number);
    Py_DECREF(number);
    return PyErr_Occurred() == nullptr;
}

inline PyObject* toQuantity(double value, const char* kind) {
    PyObject* number = PyFloat_FromDouble(value);
    PyObject* result = number == nullptr ? nullptr : callUnits("attach", number, kind, nullptr);
    Py_XDECREF(number);
    return result;
}

/** Takes NumPy's integers too. One that is too large becomes the largest int, which the force then refuses by name. */
inline bool toInt(PyObject* value, int& result) {
    const Py_ssize_t number = PyNumber_AsSsize_t(value, nullptr);
    if (number == -1 && PyErr_Occurred() != nullptr)
        return false;
    result = number > INT_MAX ? INT_MAX : number < INT_MIN ? INT_MIN : static_cast<int>(number);
    return true;
}

} // namespace CharmmPlugin::python
