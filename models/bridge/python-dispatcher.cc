// SPDX-License-Identifier: GPL-2.0-only
//
// A dispatcher that calls Python directly. The one that cppyy would compile at each start takes a
// tenth of a run with many reports.

#include "dispatcher.h"
#include "python-symbol.h"

#include <array>
#include <stdexcept>

namespace ns3::peco
{

namespace
{

using PyObject = void;

/// The functions that we need of the Python which this process runs.
struct Python
{
    using Call = PyObject*(PyObject*, PyObject* const*, std::size_t, PyObject*);
    using Fetch = void(PyObject**, PyObject**, PyObject**);
    using Restore = void(PyObject*, PyObject*, PyObject*);

    Call* call = PythonSymbol<Call>("PyObject_Vectorcall");
    PyObject* (*fromLong)(long) = PythonSymbol<PyObject*(long)>("PyLong_FromLong");
    long (*asLong)(PyObject*) = PythonSymbol<long(PyObject*)>("PyLong_AsLong");
    void (*release)(PyObject*) = PythonSymbol<void(PyObject*)>("Py_DecRef");
    Fetch* fetchError = PythonSymbol<Fetch>("PyErr_Fetch");
    Restore* restoreError = PythonSymbol<Restore>("PyErr_Restore");
    int (*lock)() = PythonSymbol<int()>("PyGILState_Ensure");
    void (*unlock)(int) = PythonSymbol<void(int)>("PyGILState_Release");
};

class PythonDispatcher
{
  public:
    PythonDispatcher(PyObject* dispatch, PyObject* findThrower)
        : m_dispatch(dispatch),
          m_findThrower(findThrower)
    {
    }

    int operator()(int event, int target, int a, int b, int c) const
    {
        const Lock lock{m_python}; // A script may have asked cppyy to release it during Run()
        const auto number = m_python.fromLong;
        const std::array arguments{number(event), number(target), number(a), number(b), number(c)};
        PyObject* answer = m_python.call(m_dispatch, arguments.data(), arguments.size(), nullptr);
        for (PyObject* argument : arguments)
        {
            m_python.release(argument);
        }
        if (!answer)
        {
            ThrowPythonsError();
        }
        return TakeNumber(answer);
    }

  private:
    struct Lock
    {
        const Python& python;
        const int state = python.lock();

        ~Lock()
        {
            python.unlock(state);
        }
    };

    long TakeNumber(PyObject* object) const
    {
        const long number = m_python.asLong(object);
        m_python.release(object);
        return number;
    }

    /// Only an exception of cppyy's own class comes out of cppyy as the error that Python raised.
    [[noreturn]] void ThrowPythonsError() const
    {
        PyObject *type, *value, *traceback;
        m_python.fetchError(&type, &value, &traceback);
        PyObject* address = m_python.call(m_findThrower, nullptr, 0, nullptr);
        const auto thrower = reinterpret_cast<void (*)()>(address ? TakeNumber(address) : 0);
        m_python.restoreError(type, value, traceback);
        if (thrower)
        {
            thrower();
        }
        throw std::runtime_error("Python was interrupted while it handled an error");
    }

    Python m_python;
    PyObject* m_dispatch;
    PyObject* m_findThrower;
};

} // namespace

/// sim/native.py calls this, through ctypes, and keeps both objects alive.
extern "C" void
PecoSetPythonDispatcher(PyObject* dispatch, PyObject* findThrower)
{
    SetDispatcher(PythonDispatcher(dispatch, findThrower));
}

} // namespace ns3::peco
