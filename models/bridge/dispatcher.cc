// SPDX-License-Identifier: GPL-2.0-only

#include "dispatcher.h"

#include "ns3/fatal-impl.h"

#include <cstdio>
#include <iostream>
#include <stdexcept>

namespace ns3::peco
{

namespace
{

/// One for the process, as there is one Python.
struct Bridge
{
    Dispatcher dispatcher;
    uint8_t bytes[SHARED_BYTES];
};

Bridge&
TheBridge()
{
    // Never freed: Python is gone by the time that static objects are destroyed.
    static Bridge& bridge = *new Bridge;
    return bridge;
}

} // namespace

int
PecoInterfaceVersion()
{
    return 11;
}

void
SetDispatcher(Dispatcher dispatcher)
{
    TheBridge().dispatcher = std::move(dispatcher);
}

bool
HasDispatcher()
{
    return bool(TheBridge().dispatcher);
}

int
Dispatch(Event event, int target, int a, int b, int c)
{
    const Dispatcher& dispatcher = TheBridge().dispatcher;
    return dispatcher ? dispatcher(static_cast<int>(event), target, a, b, c) : WHOLE_FRAME;
}

void
Refuse(const std::string& reason)
{
    if (!HasDispatcher())
    {
        EndProgram(reason + ".", BAD_INPUT);
    }
    Dispatch(Event::Refusal, 0, reason.copy(reinterpret_cast<char*>(SharedBytes()), SHARED_BYTES));
    throw std::runtime_error(reason); // The dispatcher is a program's own, and has not thrown
}

void
EndProgram(const std::string& message, ExitStatus status)
{
    FatalImpl::FlushStreams(); // Trace files
    std::cout.flush();
    std::fflush(nullptr);
    std::fprintf(stderr, "Error: %s\n", message.c_str());
    std::fflush(stderr);
    std::_Exit(status); // No static object may be destroyed in the middle of an event
}

uint8_t*
SharedBytes()
{
    return TheBridge().bytes;
}

} // namespace ns3::peco
