// SPDX-License-Identifier: GPL-2.0-only

#include "python.h"

#include "../bridge/dispatcher.h"
#include "../bridge/python-api.h"
#include "find-python.h"

#include <charconv>
#include <csignal>
#include <dlfcn.h>
#include <sstream>

namespace ns3::peco::python
{

namespace
{

/// Returns text that lasts until its next call.
using Answerer = const char* (*)(const char* method, const char* json);

Answerer g_answerer = nullptr;
void* g_libpython = nullptr;

// From serve() on, the package reports its own errors.
const char* const IMPORT_THE_PACKAGE = R"(
import os, sys
try:
    from ns3_peco.sim.cpp_program import serve
except Exception as error:
    os.write(2, os.fsencode(
        f"Error: {sys.executable} cannot import ns3-peco ({error}). Install ns3-peco with its pip, "
        "or set NS3_PECO_PYTHON to a Python that has it.\n"
    ))
    os._exit(1)
serve(os.fsdecode(bytes.fromhex(module)))
)";

std::string
AsHex(const std::string& bytes)
{
    std::string hex;
    for (const unsigned char byte : bytes)
    {
        hex += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
    }
    return hex;
}

void
Initialize(const Installation& python)
{
    // Global, since Python's extension modules do not link to it themselves.
    g_libpython = dlopen(python.library.c_str(), RTLD_NOW | RTLD_GLOBAL);
    if (!g_libpython)
    {
        EndProgram(std::string("Python's shared library cannot be loaded: ") + dlerror() + ".");
    }
    *PythonSymbol<int>("Py_UTF8Mode") =
        1; // Or else it is ASCII in the C locale, unlike in a script
    // By its executable, Python finds its virtual environment.
    const auto decode = PythonSymbol<wchar_t*(const char*, size_t*)>("Py_DecodeLocale");
    PythonSymbol<void(const wchar_t*)>("Py_SetProgramName")(
        decode(python.executable.c_str(), nullptr));
    PythonSymbol<void(int)>("Py_InitializeEx")(0);
}

/// Closes what a protocol has left open, and removes our temporary files.
void
Finalize()
{
    g_answerer = nullptr;
    SetDispatcher(nullptr);
    PythonSymbol<int()>("Py_FinalizeEx")();
}

} // namespace

/// sim/cpp_program.py calls this, through ctypes.
extern "C" void
PecoSetAnswerer(Answerer answerer)
{
    g_answerer = answerer;
}

bool
Start()
{
    if (g_libpython)
    {
        return true;
    }
    const auto isInitialized = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "Py_IsInitialized"));
    if (isInitialized && isInitialized())
    {
        EndProgram("This process runs Python already. Use the helpers of ns3_peco there, not the "
                   "C++ ones.");
    }
    // Python and cppyy take over signals, but Ctrl-C and a crash are the program's own.
    struct sigaction actions[NSIG] = {};
    for (int number = 1; number < SIGRTMIN; ++number)
    {
        sigaction(number, nullptr, &actions[number]);
    }
    Initialize(FindInstallation());
    const std::string script = "module = '" + AsHex(PathOfModule()) + "'" + IMPORT_THE_PACKAGE;
    PythonSymbol<int(const char*)>("PyRun_SimpleString")(script.c_str());
    if (!g_answerer)
    {
        EndProgram("ns3-peco's Python package did not start.");
    }
    for (int number = 1; number < SIGRTMIN; ++number)
    {
        sigaction(number, &actions[number], nullptr);
    }
    std::atexit(Finalize);
    return true;
}

std::string
Call(const std::string& method, const Arguments& arguments)
{
    Start();
    if (!IsRunning())
    {
        EndProgram("A helper or a Recorder of ns3-peco was used after main() had returned.");
    }
    return g_answerer(method.c_str(), arguments.AsJson().c_str());
}

std::vector<double>
CallForNumbers(const std::string& method, const Arguments& arguments)
{
    std::vector<double> numbers;
    std::istringstream words(Call(method, arguments));
    for (std::string word; words >> word;)
    {
        std::from_chars(word.data(), word.data() + word.size(), numbers.emplace_back());
    }
    return numbers;
}

bool
IsRunning()
{
    return g_answerer != nullptr;
}

} // namespace ns3::peco::python
