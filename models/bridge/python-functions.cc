// SPDX-License-Identifier: GPL-2.0-only
//
// The functions that Python calls for each frame and timer, as built-in functions of its own. Each
// call through cppyy costs several times as much, and cppyy compiles a wrapper at every start.

#include "node-calls.h"
#include "python-api.h"
#include "simulation-calls.h"

#include <stdexcept>
#include <string_view>
#include <tuple>
#include <utility>

namespace ns3::peco
{

namespace
{

template <typename Type>
Type
FromPython(PyObject* object)
{
    Type value{};
    bool mayHaveFailed = false;
    if constexpr (std::is_same_v<Type, std::string_view>)
    {
        char* bytes = nullptr;
        ssize_t size = 0;
        mayHaveFailed = Python().PyBytes_AsStringAndSize(object, &bytes, &size) == -1;
        value = std::string_view(bytes, size);
    }
    else if constexpr (std::is_same_v<Type, double>)
    {
        value = Python().PyFloat_AsDouble(object);
        mayHaveFailed = value == -1;
    }
    else
    {
        const long number = Python().PyLong_AsLong(object);
        value = static_cast<Type>(number);
        mayHaveFailed = number == -1;
        if (static_cast<long>(value) != number)
        {
            throw std::out_of_range("a number is too large for its argument");
        }
    }
    if (mayHaveFailed && Python().PyErr_Occurred())
    {
        throw std::invalid_argument("Python's own error names the cause");
    }
    return value;
}

template <typename Type>
PyObject*
ToPython(Type value)
{
    if constexpr (std::is_same_v<Type, bool>)
    {
        return Python().PyBool_FromLong(value);
    }
    else if constexpr (std::is_same_v<Type, double>)
    {
        return Python().PyFloat_FromDouble(value);
    }
    else
    {
        return Python().PyLong_FromLong(value);
    }
}

template <typename Result, typename... Parameters>
PyObject*
CallWith(Result (*function)(Parameters...), PyObject* const* arguments, ssize_t count)
{
    if (count != sizeof...(Parameters))
    {
        throw std::invalid_argument("the number of arguments is wrong");
    }
    // Within braces, the arguments are read from left to right.
    const std::tuple<Parameters...> values{FromPython<Parameters>(*arguments++)...};
    if constexpr (std::is_void_v<Result>)
    {
        std::apply(function, values);
        Python().Py_IncRef(Python().none);
        return Python().none;
    }
    else
    {
        return ToPython(std::apply(function, values));
    }
}

/// No exception may pass through Python. One that began there is still its present error.
template <auto function>
PyObject*
BuiltIn(PyObject*, PyObject* const* arguments, ssize_t count)
{
    try
    {
        return CallWith(function, arguments, count);
    }
    catch (const std::exception& error)
    {
        if (!Python().PyErr_Occurred())
        {
            Python().PyErr_SetString(Python().runtimeError, error.what());
        }
        return nullptr;
    }
}

} // namespace

/// sim/native.py calls this, through ctypes, with an empty module.
extern "C" int
PecoAddPythonFunctions(PyObject* module)
{
    static PythonFunction functions[] = {
        {"NowNs", BuiltIn<simulation::NowNs>},
        {"GetX", BuiltIn<node::GetX>},
        {"GetY", BuiltIn<node::GetY>},
        {"Send", BuiltIn<node::Send>},
        {"ChargeFusing", BuiltIn<node::ChargeFusing>},
        {"SendAfter", BuiltIn<node::SendAfter>},
        {"SetTimer", BuiltIn<node::SetTimer>},
        {"SetStatus", BuiltIn<node::SetStatus>},
        {"SetLeader", BuiltIn<node::SetLeader>},
        {"SetReporting", BuiltIn<node::SetReporting>},
        {"SetProtocolNetwork", BuiltIn<node::SetProtocolNetwork>},
        {"SetRoutingNetwork", BuiltIn<node::SetRoutingNetwork>},
        {"Join", BuiltIn<node::Join>},
        {"ListenFor", BuiltIn<node::ListenFor>},
        {"Hold", BuiltIn<node::Hold>},
        {"Sift", BuiltIn<node::Sift>},
        {"GetStatus", BuiltIn<node::GetStatus>},
        {"GetNeighboursHeard", BuiltIn<node::GetNeighboursHeard>},
        {"GetRemainingJ", BuiltIn<node::GetRemainingJ>},
        {"Random", BuiltIn<node::Random>},
        {nullptr, nullptr},
    };
    return Python().PyModule_AddFunctions(module, functions);
}

} // namespace ns3::peco
