// SPDX-License-Identifier: GPL-2.0-only
//
// A dispatcher that calls Python directly. The one that cppyy would compile at each start takes a
// tenth of a run with many reports.

#include "dispatcher.h"
#include "python-api.h"

#include <array>
#include <stdexcept>

namespace ns3::peco
{

namespace
{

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
        const Lock lock; // A script may have asked cppyy to release it during Run()
        const auto number = m_python.PyLong_FromLong;
        // Python is given a frame's payload itself, in place of its size.
        PyObject* payloadOrB = BringsPayload(static_cast<Event>(event))
                                   ? m_python.PyBytes_FromStringAndSize(SharedBytes(), b)
                                   : number(b);
        const std::array arguments{number(event), number(target), number(a), payloadOrB, number(c)};
        PyObject* answer =
            m_python.PyObject_Vectorcall(m_dispatch, arguments.data(), arguments.size(), nullptr);
        for (PyObject* argument : arguments)
        {
            m_python.Py_DecRef(argument);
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
        const int state = Python().PyGILState_Ensure();

        ~Lock()
        {
            Python().PyGILState_Release(state);
        }
    };

    static bool BringsPayload(Event event)
    {
        return event == Event::Frame || event == Event::RoutingFrame ||
               event == Event::ControlFrame;
    }

    long TakeNumber(PyObject* object) const
    {
        const long number = m_python.PyLong_AsLong(object);
        m_python.Py_DecRef(object);
        return number;
    }

    /// Only an exception of cppyy's own class comes out of cppyy as the error that Python raised.
    [[noreturn]] void ThrowPythonsError() const
    {
        PyObject *type, *value, *traceback;
        m_python.PyErr_Fetch(&type, &value, &traceback);
        PyObject* address = m_python.PyObject_Vectorcall(m_findThrower, nullptr, 0, nullptr);
        const auto thrower = reinterpret_cast<void (*)()>(address ? TakeNumber(address) : 0);
        m_python.PyErr_Restore(type, value, traceback);
        if (thrower)
        {
            thrower();
        }
        throw std::runtime_error("Python was interrupted while it handled an error");
    }

    const PythonApi& m_python = Python();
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
