// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "dispatcher.h"

#include <dlfcn.h>
#include <string>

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

} // namespace ns3::peco
