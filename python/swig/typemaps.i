// Units, integers and exceptions as OpenMM's own forces have them.

%include <std_string.i>

%exception {
    try {
        $action
    } catch (const std::exception& error) {
        python::raiseOpenMMException(error.what());
        SWIG_fail;
    }
}

%typemap(in) int {
    if (!python::toInt($input, $1))
        SWIG_fail;
}
%typemap(in) bool {
    const int truth = PyObject_IsTrue($input);
    if (truth < 0)
        SWIG_fail;
    $1 = truth != 0;
}
%typemap(in, numinputs=0) int& (int value) "$1 = &value;"
%typemap(argout) int& "$result = SWIG_Python_AppendOutput($result, PyLong_FromLong(*$1), $isvoid);"
%typemap(in, numinputs=0) double& (double value) "$1 = &value;"

// The argument or the getter NAME is a quantity of a KIND that model/units.py lists.
%define %quantity(NAME, KIND)
%typemap(in) double NAME {
    if (!python::toDouble($input, #KIND, #NAME, $1))
        SWIG_fail;
}
%typemap(argout) double& NAME {
    PyObject* quantity = python::toQuantity(*$1, #KIND);
    if (quantity == nullptr)
        SWIG_fail;
    $result = SWIG_Python_AppendOutput($result, quantity, $isvoid);
}
%typemap(out) double NAME "$result = python::toQuantity($1, \"KIND\");"
%enddef

%typemap(out) std::vector<double> getPartEnergies {
    const std::vector<double>& energies = $1;
    $result = PyList_New(0);
    for (const double energy : energies) {
        PyObject* quantity = python::toQuantity(energy, "energy");
        if (quantity == nullptr)
            SWIG_fail;
        PyList_Append($result, quantity);
        Py_DECREF(quantity);
    }
}
