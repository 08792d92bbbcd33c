// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "dispatcher.h"

#include <dlfcn.h>
#include <string>
#include <sys/types.h>

namespace ns3::peco
{

/// Something of the C interface of this process's Python. We build without Python's headers.
template <typename Type>
Type*
PythonSymbol(const char* name)
{
    void* symbol = dlsym(RTLD_DEFAULT, name);
    if (!symbol)
    {
        EndProgram(std::string("Python's C interface lacks ") + name + ".");
    }
    return reinterpret_cast<Type*>(symbol);
}

using PyObject = void;

/// Python's PyMethodDef, for a function that is given its arguments as an array.
struct PythonFunction
{
    const char* name;
    PyObject* (*function)(PyObject* module, PyObject* const* arguments, ssize_t count);
    int flags{0x80}; ///< METH_FASTCALL
    const char* doc{nullptr};
};

/// What the calls into Python and out of it need. No Python since 3.10 has changed any of it.
struct PythonApi
{
#define PECO_FIND(name, Result, ...)                                                               \
    Result (*name)(__VA_ARGS__) = PythonSymbol<Result(__VA_ARGS__)>(#name)

    PECO_FIND(PyObject_Vectorcall, PyObject*, PyObject*, PyObject* const*, std::size_t, PyObject*);
    PECO_FIND(PyModule_AddFunctions, int, PyObject*, PythonFunction*);
    PECO_FIND(PyBool_FromLong, PyObject*, long);
    PECO_FIND(PyLong_FromLong, PyObject*, long);
    PECO_FIND(PyLong_AsLong, long, PyObject*);
    PECO_FIND(PyFloat_FromDouble, PyObject*, double);
    PECO_FIND(PyFloat_AsDouble, double, PyObject*);
    PECO_FIND(PyBytes_FromStringAndSize, PyObject*, const void*, ssize_t);
    PECO_FIND(PyBytes_AsStringAndSize, int, PyObject*, char**, ssize_t*);
    PECO_FIND(Py_IncRef, void, PyObject*);
    PECO_FIND(Py_DecRef, void, PyObject*);
    PECO_FIND(PyErr_Occurred, PyObject*, void);
    PECO_FIND(PyErr_SetString, void, PyObject*, const char*);
    PECO_FIND(PyErr_Fetch, void, PyObject**, PyObject**, PyObject**);
    PECO_FIND(PyErr_Restore, void, PyObject*, PyObject*, PyObject*);
    PECO_FIND(PyGILState_Ensure, int, void);
    PECO_FIND(PyGILState_Release, void, int);

#undef PECO_FIND

    PyObject* none = PythonSymbol<PyObject>("_Py_NoneStruct");
    PyObject* runtimeError = *PythonSymbol<PyObject*>("PyExc_RuntimeError");
};

/// It is looked up at its first use, since a C++ program loads its Python late.
inline const PythonApi&
Python()
{
    static const PythonApi api;
    return api;
}

} // namespace ns3::peco
